import type { Span } from 'oxc-parser';
import { library } from '../libraries.js';

/**
 * Collects edits of a text. What is put before a piece of code maps to that code's start, so that a stack frame in
 * generated code names the user's line and column.
 */
export class Editor {
  readonly #text: string;
  readonly #openers = new Map<number, string>();
  readonly #closers = new Map<number, string>();
  readonly #replacements = new Map<number, { end: number; text: string }>();
  readonly #moves: [start: number, end: number, to: number][] = [];

  constructor(text: string) {
    this.#text = text;
  }

  get hasEdits(): boolean {
    return this.#openers.size + this.#closers.size + this.#replacements.size > 0;
  }

  /** Later wrappers of the same span go inside earlier ones. */
  wrap({ start, end }: Span, open: string, close: string): void {
    this.open(start, open);
    this.close(end, close);
  }

  /** Puts text before the character at the offset, after what is already there. It moves with that character. */
  open(offset: number, text: string): void {
    this.#openers.set(offset, (this.#openers.get(offset) ?? '') + text);
  }

  /** Puts text after the character before the offset, ahead of what is already there. It moves with that character. */
  close(offset: number, text: string): void {
    this.#closers.set(offset, text + (this.#closers.get(offset) ?? ''));
  }

  replace({ start, end }: Span, text: string): void {
    this.#replacements.set(start, { end, text });
  }

  /** Spans that go to one offset arrive in the order of these calls. */
  move({ start, end }: Span, to: number): void {
    this.#moves.push([start, end, to]);
  }

  finish(file: string, footer: string): { code: string; map: string } {
    const { MagicString } = library('magic-string');
    const result = new MagicString(this.#text);
    for (const start of new Set([...this.#openers.keys(), ...this.#replacements.keys()])) {
      const { end, text } = this.#replacements.get(start) ?? { end: start + 1, text: this.#text.charAt(start) };
      result.update(start, end, (this.#openers.get(start) ?? '') + text || ' ');
    }
    for (const [end, text] of this.#closers) result.appendLeft(end, text);
    for (const move of this.#moves) result.move(...move);
    const map = result.generateMap({ source: file, hires: 'boundary', includeContent: true });
    return { code: result.toString() + footer, map: map.toString() };
  }
}
