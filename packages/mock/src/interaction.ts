import { REST, describeDifference, findDifference, printPath, printValue } from '@specbean/conditions';
import { isLimited, printRange, type CallRange } from './cardinality.js';
import type { Access } from './routing.js';
import { CALL, CONSTRUCT, type Double } from './double.js';
import { declarationAt, positionsOf, printPosition, type Site } from './site.js';

/** Gives the answer to an access. */
export type Response = (access: Access, double: Double) => unknown;

/** One `calls(…)` or `on(…)`: which calls it takes, how many, and how it answers them. */
export class Interaction {
  /** Undefined stands for any mock. */
  readonly target: Double | undefined;
  readonly range: CallRange;
  readonly site: Site | undefined;
  /** With neither key nor pattern, any member will do. */
  key: PropertyKey | undefined = undefined;
  pattern: RegExp | undefined = undefined;
  /** Undefined stands for a call with any arguments, or a read. */
  kind: 'call' | 'set' | undefined = undefined;
  args: readonly unknown[] | undefined = undefined;
  responses: Response[] = [];
  /** Of an interaction on any mock: what the member was found to be. */
  nature: 'method' | 'property' | undefined = undefined;
  count = 0;
  /** Its place among the session's declarations, and the `then:` block that it belongs to. */
  epoch = 0;
  zone = 0;
  /** Its mock was detached: it is still verified, but takes no more calls. */
  isRetired = false;

  constructor(target: Double | undefined, range: CallRange, site: Site | undefined) {
    this.target = target;
    this.range = range;
    this.site = site;
  }

  /** Whether some number of calls would fail it. */
  get isRequired(): boolean {
    return isLimited(this.range);
  }

  /** The same interaction, with no calls counted. */
  copy(): Interaction {
    const { key, pattern, kind, args, responses } = this;
    const fresh = new Interaction(this.target, this.range, this.site);
    return Object.assign(fresh, { key, pattern, kind, args, responses });
  }

  takesMock(double: Double): boolean {
    return this.target ? this.target === double : double.kind !== 'stub' || !this.isRequired;
  }

  takesMember(key: PropertyKey, kind: Access['kind']): boolean {
    if (this.kind && this.kind !== kind) return false;
    if (this.key !== undefined) return this.key === key && (kind !== 'set' || this.kind === 'set');
    return !this.pattern || (kind !== 'set' && typeof key === 'string' && this.pattern.test(key));
  }

  /** Whether the arguments fit with nothing to compare: it takes any, or these very ones. */
  isGiven(actual: readonly unknown[]): boolean {
    const expected = this.args;
    if (!expected) return true;
    if (expected.length !== actual.length) return false;
    for (let index = 0; index < actual.length; index++) if (actual[index] !== expected[index]) return false;
    return true;
  }

  /**
   * Gives undefined if the arguments fit. Otherwise it gives what differs in each, in words; or just an empty list,
   * which is quicker, if no explanation is wanted.
   */
  mismatches(actual: readonly unknown[], captures: (() => void)[] | undefined, explain: boolean): string[] | undefined {
    const expected = this.args;
    if (!expected) return undefined;
    const isOpen = expected.at(-1) === REST;
    const length = isOpen ? expected.length - 1 : Math.max(expected.length, actual.length);
    let found: string[] | undefined;
    for (let index = 0; index < length; index++) {
      const given = actual[index];
      const wanted = expected[index];
      // An argument that is left out is the same as an undefined one, but is nothing for a matcher to take.
      if (given === wanted) continue;
      const isPaired = index < actual.length && index < expected.length;
      const difference = isPaired && (found ? tryToDiffer(given, wanted) : findDifference(given, wanted, captures));
      if (difference === undefined) continue;
      if (!explain) return [];
      let text =
        index < actual.length ? `not expected, got ${printValue(given)}` : `missing, expected ${printValue(wanted)}`;
      if (difference) text = describeDifference(difference);
      (found ??= []).push(`argument ${index + 1}${difference && difference.path.length > 0 ? ' at ' : ': '}${text}`);
    }
    return found;
  }

  /** A question on the side: nothing is captured and nothing thrown. */
  wouldTake(double: Double, access: Access): boolean {
    try {
      const isOnMember = this.takesMock(double) && this.takesMember(access.key, access.kind);
      return isOnMember && !this.mismatches(access.args, undefined, false);
    } catch {
      return false;
    }
  }

  /** The response to the call that was counted last. The last of a chain repeats. */
  get response(): Response | undefined {
    return this.responses[(this.count < this.responses.length ? this.count : this.responses.length) - 1];
  }

  /** As it was written, if the source is at hand, else put together from its parts. */
  toString(): string {
    const [position] = positionsOf(this.site);
    const written = position && declarationAt(position);
    const namesMember = typeof this.key !== 'string' || written?.includes(this.key);
    return written && namesMember ? written : this.#reconstruct();
  }

  /** ` at file:line`, if known. */
  get place(): string {
    const [position] = positionsOf(this.site);
    return position ? ` at ${printPosition(position)}` : '';
  }

  #reconstruct(): string {
    const target = (this.target?.name ?? '_') + (this.pattern ? `, /${this.pattern.source.slice(4, -2)}/` : '');
    const head = this.isRequired ? `calls(${printRange(this.range)}, ${target})` : `on(${target})`;
    const args = this.args ? `(${this.args.map((arg) => printValue(arg, 80)).join(', ')})` : '';
    return `${head}${printMember(this.key)}${this.kind === 'set' ? '.set' : ''}${args}`;
  }
}

export function printMember(key: PropertyKey | undefined): string {
  if (key === undefined || key === CALL) return '';
  return key === CONSTRUCT ? '.new' : printPath([key]);
}

/** Once an argument differs the call may be another overload's, so a later predicate may well throw at its own. */
function tryToDiffer(actual: unknown, expected: unknown): ReturnType<typeof findDifference> {
  try {
    return findDifference(actual, expected);
  } catch {
    return { path: [], actual, expected };
  }
}
