import { dirname, join, resolve } from 'node:path';
import type { API, ModuleKind, Program } from 'typescript/sync';
import { digestOf } from '../cache/digest.js';
import { type Inputs, exists } from '../cache/inputs.js';
import { library } from '../libraries.js';
import { isOurs, isPackaged, readText } from '../project/files.js';
import { hasModuleSyntax } from '../project/format.js';

const GAP = String.raw`(?:[\s(]|//.*[\r\n]|/\*(?:[^*]|\*(?!/))*\*/)*`;
/** Finds every specifier, and some strings that are none. It only looks ahead, so that those hide no real one. */
const SPECIFIER = new RegExp(String.raw`\b(?:from|import|require|module)(?=${GAP}(['"\x60])(.*?)\1)`, 'g');
const AUGMENTATION = new RegExp(String.raw`\bdeclare${GAP}(global|module)\b|\bexport${GAP}as${GAP}namespace\b`);

/**
 * Digests of all that can change what one file of a program compiles to: the file, what it imports at any remove, the
 * files that add to globals or to other modules, and the packages. So an edit leaves the code of all other files valid.
 */
export class Reach {
  readonly #api: API;
  #program: Program;
  readonly #inputs: Inputs;
  readonly #texts: ReadonlyMap<string, string>;
  readonly #digests = new Map<string, string>();
  readonly #common: string;

  /** @param texts The program's own files, as they are on disk. */
  constructor(api: API, program: Program, inputs: Inputs, texts: ReadonlyMap<string, string>) {
    this.#api = api;
    this.#program = program;
    this.#inputs = inputs;
    this.#texts = texts;
    const files = program.getSourceFileNames().map((name) => join(name));
    const globals = files.filter((file) => !isPackaged(file) && isGlobal(file, texts.get(file) ?? ''));
    const shared = new Set([...globals, ...this.#ownImportsOf(files.filter(isPackaged))]);
    this.#common = digestOf([this.#surroundings(), ...[...shared].sort().map((file) => this.#closureOf(file))].join());
  }

  /** @param program The same, or its successor with more specs transformed. */
  of(file: string, program: Program): string {
    this.#program = program;
    return digestOf(this.#common + this.#closureOf(file));
  }

  /** The packages as a whole, and each package.json, which says in what format the files under it are. */
  #surroundings(): string {
    const marks = this.#inputs
      .seen()
      .filter(([path, mark]) => exists(mark) && !isOurs(path) && (isPackaged(path) || path.endsWith('package.json')));
    return marks
      .map(([path, [stamp, content]]) => path + (content ?? stamp))
      .sort()
      .join();
  }

  /** A package's declarations may import the project's, through `paths` or a linked workspace. */
  #ownImportsOf(packaged: string[]): string[] {
    const imports: [string, string][] = [];
    for (const file of packaged) {
      if (isOurs(file) || /[\\/]lib[\\/]lib(\.[\w.]+)?\.d\.ts$/.test(file)) continue;
      const folder = dirname(file);
      for (const specifier of specifiersIn(readText(file))) {
        if (specifier.startsWith('.') && isPackaged(resolve(folder, specifier))) continue;
        imports.push([file, specifier]);
      }
    }
    return this.#targetsOf(imports).filter((target) => target && !isPackaged(target));
  }

  /** Tarjan's algorithm: the files of a cycle get one digest, made of theirs and those of what they import. */
  #closureOf(start: string): string {
    const open: { file: string; targets: string[] }[] = [];
    const places = new Map<string, number>();
    const visit = (file: string): number => {
      const text = isPackaged(file) && file !== start ? undefined : this.#texts.get(file);
      if (text === undefined || this.#digests.has(file)) return Infinity;
      const place = places.get(file) ?? open.length;
      if (place < open.length) return place;
      const targets = this.#targetsOf(specifiersIn(text).map((specifier) => [file, specifier]));
      places.set(file, place);
      open.push({ file, targets });
      let lowest = place;
      for (const target of targets) lowest = Math.min(lowest, visit(target));
      if (lowest < place) return lowest;
      const cycle = open.splice(place);
      const parts = cycle.map((each) => this.#describe(each.file, each.targets));
      const digest = digestOf(parts.sort().join('\n'));
      for (const each of cycle) this.#digests.set(each.file, digest);
      return Infinity;
    };
    visit(start);
    return this.#digests.get(start) ?? start;
  }

  #describe(file: string, targets: string[]): string {
    return JSON.stringify([file, this.#texts.get(file), targets.map((target) => [target, this.#digests.get(target)])]);
  }

  /** What each import is resolved to, in each mode that it may have; empty where it is not. */
  #targetsOf(imports: [importer: string, specifier: string][]): string[] {
    const { CommonJS, ESNext, None } = library('typescript/sync').ModuleKind;
    const modes: ModuleKind[] = [CommonJS, ESNext, None];
    const questions = imports.flatMap(([importer, specifier]) =>
      modes.map((mode) => this.#program.getResolvedModule.gen(importer, specifier, mode)),
    );
    return this.#api.batch(...questions).map((found) => (found ? join(found.resolvedFileName) : ''));
  }
}

function specifiersIn(text: string): string[] {
  return [...new Set(Array.from(text.matchAll(SPECIFIER), (match) => match[2] ?? ''))];
}

/** Whether others may see its declarations without importing it. */
export function isGlobal(file: string, text: string): boolean {
  if (file.endsWith('.json')) return false;
  return AUGMENTATION.test(text) || !hasModuleSyntax({ file, text });
}
