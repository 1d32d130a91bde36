import type { Token } from '../token.js';
import { WeakList } from '../weak-list.js';

/** By the parent container, since several definitions may use it, and its beans may keep what a child built. */
const byParent = new WeakMap<object, Map<Token, WeakList<object>>>();
const kept = new WeakSet<object>();

/** What the children of a container have registered. The container itself does not know its children. */
export class Children<R extends object> {
  readonly #tokens = new Set<Token>();
  readonly #lists: Map<Token, WeakList<object>>;

  constructor(parent: object) {
    this.#lists = byParent.get(parent) ?? new Map<Token, WeakList<object>>();
    byParent.set(parent, this.#lists);
  }

  noteToken(token: Token): void {
    this.#tokens.add(token);
  }

  hasToken(token: Token): boolean {
    return this.#tokens.has(token);
  }

  /** @param isKept it is listed as long as it lives, and not only while it is among the latest. */
  add(token: Token, registration: R, isKept: boolean): void {
    this.noteToken(token);
    if (isKept) kept.add(registration);
    const list = this.#lists.get(token) ?? new WeakList((each) => kept.has(each));
    this.#lists.set(token, list);
    list.add(registration);
  }

  of(token: Token): R[] {
    return [...new Set(this.#lists.get(token)?.items())] as R[];
  }
}
