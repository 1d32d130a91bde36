/** A swap patches so many of the latest instances in advance. The guards catch a call on any older one. */
const RECENT = 50;

/** The latest items that were added, and those that are known to be in use. It keeps none of them alive. */
export class WeakList<T extends object> {
  #refs: WeakRef<T>[] = [];
  #pruneAt = 2 * RECENT;

  constructor(private readonly isKept: (item: T) => boolean = () => false) {}

  add(item: T): void {
    if (this.#refs.push(new WeakRef(item)) >= this.#pruneAt) this.#prune();
  }

  items(): T[] {
    this.#prune();
    return this.#refs.map((ref) => ref.deref() as T);
  }

  /** What it keeps is alive until the present job ends. */
  #prune(): void {
    const firstRecent = this.#refs.length - RECENT;
    this.#refs = this.#refs.filter((ref, index) => {
      const item = ref.deref();
      return item !== undefined && (index >= firstRecent || this.isKept(item));
    });
    this.#pruneAt = 2 * Math.max(RECENT, this.#refs.length);
  }
}
