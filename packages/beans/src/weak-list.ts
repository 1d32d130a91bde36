import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** Patching an item takes about as long as collecting so much of the heap. */
const BYTES_FOR_AN_ITEM = 10_000;
/** Below this, it is not worth asking how large the heap is. */
const FEW_ITEMS = 1000;

let iteration = 0;
/** How many items all lists have given since the last collection, each counted once in an iteration. */
let given = 0;
let collect: (() => void) | undefined;

/** A list that keeps none of its items alive. */
export class WeakList<T extends object> {
  #refs: WeakRef<T>[] = [];
  #pruneAt = 64;
  #countedIn = -1;

  add(item: T): void {
    if (this.#refs.push(new WeakRef(item)) >= this.#pruneAt) this.#prune();
  }

  items(): T[] {
    this.#prune();
    if (this.#countedIn !== iteration) given += this.#refs.length;
    this.#countedIn = iteration;
    return this.#refs.map((ref) => ref.deref() as T);
  }

  /** What it keeps is alive until the present job ends. */
  #prune(): void {
    this.#refs = this.#refs.filter((ref) => ref.deref());
    this.#pruneAt = Math.max(64, this.#refs.length * 2);
  }
}

/**
 * Call it before an iteration reads any list. Each iteration patches every scoped instance that may still be held,
 * and so the collector hardly ever finds one unused: they would pile up, and make each iteration slower than the last.
 * So once they have cost as much as a collection does, one is run at this moment, when none is in use.
 */
export function dropUnheldItems(): void {
  iteration++;
  if (given < FEW_ITEMS || given * BYTES_FOR_AN_ITEM < getHeapStatistics().used_heap_size) return;
  given = 0;
  (collect ??= collector())();
}

function collector(): () => void {
  const exposed = (): unknown => runInNewContext('globalThis.gc');
  if (exposed()) return exposed() as () => void;
  setFlagsFromString('--expose-gc');
  try {
    return exposed() as () => void;
  } finally {
    setFlagsFromString('--no-expose-gc');
  }
}
