/** A list that keeps none of its items alive. */
export class WeakList<T extends object> {
  #refs: WeakRef<T>[] = [];
  #pruneAt = 64;

  add(item: T): void {
    if (this.#refs.push(new WeakRef(item)) < this.#pruneAt) return;
    this.#refs = this.#refs.filter((ref) => ref.deref());
    this.#pruneAt = Math.max(64, this.#refs.length * 2);
  }

  items(): T[] {
    return this.#refs.flatMap((ref) => {
      const item = ref.deref();
      return item ? [item] : [];
    });
  }
}
