import type { Access } from './diversion.js';
import type { Double } from './double.js';
import type { Interaction, Response } from './interaction.js';
import { unobserved } from './unobserved.js';

type Apply = (code: Function, self: unknown, args: readonly unknown[]) => unknown;

let current: Rehearsal | undefined;

/** Asks mocks what they would answer to a series of uses. Nothing is counted, captured or used up. */
export class Rehearsal {
  readonly #counts = new Map<Interaction, number>();

  /**
   * @param apply runs a function of the user's that computes an answer, or throws if it must not run.
   * @param real stands in for a real member.
   */
  constructor(
    readonly apply: Apply,
    readonly real: () => never,
  ) {}

  static get current(): Rehearsal | undefined {
    return current;
  }

  run<T>(work: () => T): T {
    return rehearsing(this, work);
  }

  /** The response that the access would get after those before it; undefined for the default. */
  responseTo(double: Double, access: Access): Response | undefined {
    const countOf = (each: Interaction): number => this.#counts.get(each) ?? each.count;
    const taker = double.liveSession?.find((each) => countOf(each) < each.range.max && each.wouldTake(double, access));
    if (!taker) return undefined;
    const count = countOf(taker);
    this.#counts.set(taker, count + 1);
    return taker.responses[count] ?? taker.responses.at(-1);
  }
}

/** Calls a function with which the user computes an answer. */
export function compute(code: Function, self: unknown, args: readonly unknown[]): unknown {
  return current ? current.apply(code, self, args) : Reflect.apply(code, self, args);
}

function rehearsing<T>(rehearsal: Rehearsal, work: () => T): T {
  const outer = current;
  current = rehearsal;
  try {
    return unobserved(work);
  } finally {
    current = outer;
  }
}
