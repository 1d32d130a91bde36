import { types } from 'node:util';
import { currentSession, type Session } from '@specbean/mock';
import { Failures } from '../failures.js';
import type { AnyClass } from '../model/nodes.js';
import { SpecError } from '../model/spec-error.js';
import { annotate, isVerdict, raisedBy, summaryOf } from './errors.js';
import { judgeNotThrown, judgeThrown, type Outcome } from './exceptions.js';
import { notAwaited } from './judgement.js';

/* oxlint-disable typescript/unbound-method -- methods are named only to cut stack traces at them */

interface Place {
  readonly kind: string;
  readonly description: string | undefined;
}

/** Those that have begun in a session and not ended, innermost last. */
let running: FeatureBlocks[] = [];

/**
 * For when the iteration has stopped waiting for its feature, as after a timeout. The feature then enters no further
 * block, and the `cleanup:` blocks that it has not started are given to the caller to run.
 */
export function abandonBlocks(session: Session): (() => unknown)[] {
  if (running.length === 0) return [];
  const unended = running.filter((blocks) => blocks.session === session);
  running = running.filter((blocks) => blocks.session !== session && blocks.session?.isOpen);
  return unended.reverse().flatMap((blocks) => blocks.abandon() ?? []);
}

/** One run through the blocks of a feature. Transformed code calls it at each label. */
export class FeatureBlocks {
  // Taken now: a feature that timed out and runs on must not reach the session of the next.
  readonly session = currentSession();
  #failures: Failures | undefined;
  #kept: Map<string, () => unknown> | undefined;
  /** The block that is running. */
  #kind: string | undefined;
  #description: string | undefined;
  /** Which `then:` block last declared an interaction in the open scope; undefined if none is open. */
  #order: number | undefined;
  #outcome: Outcome;
  /** Where the exception was thrown, for as long as no exception condition has dealt with it. */
  #unclaimedAt: Place | undefined;
  #cleanup: (() => unknown) | undefined;
  #isAbandoned = false;
  /** What the interactions of the open scope were declared for, item by item. */
  #lists: { readonly name: string; readonly list: unknown; readonly size: number }[] | undefined;

  constructor() {
    if (this.session) running.push(this);
  }

  onCleanup(block: () => unknown): void {
    this.#cleanup = block;
  }

  cleanUp(): unknown {
    return this.#takeCleanup()?.();
  }

  abandon(): (() => unknown) | undefined {
    this.#isAbandoned = true;
    this.#abandonScope();
    return this.#takeCleanup();
  }

  enter(kind: string, description?: string): void {
    if (kind !== 'cleanup') this.#requireOwnIteration();
    if (kind !== 'then' && kind !== 'cleanup') this.#endPair();
    if (kind === 'cleanup') this.#reportUnclaimed();
    this.#moveTo(kind, description);
    if (kind !== 'then' || this.#order === undefined) return;
    this.#refuseGrownLists();
    this.#order = undefined;
    this.session?.leaveScope();
  }

  /** Before a statement of the `order`-th `then:` that declares interactions, which was moved ahead of its `when:`. */
  declare(order: number, kind: string, description?: string): void {
    this.#requireOwnIteration();
    this.#endPair();
    this.#moveTo(kind, description);
    if (this.#order === undefined) this.session?.enterScope();
    else if (this.#order !== order) this.session?.addBarrier();
    this.#order = order;
  }

  /** Takes what a loop of interactions runs over. */
  looped<T>(name: string, list: T): T {
    (this.#lists ??= []).push({ name, list, size: sizeOf(list) });
    return list;
  }

  /** Takes the value of a call that stands as a statement in `when:`. */
  acted(value: unknown): void {
    if (!types.isPromise(value)) return;
    const problem =
      'This call gives a promise that nothing waits for, so then: would be checked before it has ended. ' +
      'Put await before it, or void to leave it running.';
    throw raisedBy(this.acted, notAwaited(value, problem));
  }

  /** Takes what a `when:` threw, where an exception condition follows. */
  caught(error: unknown): void {
    if (isVerdict(error)) throw error;
    this.#outcome = { error };
    this.#unclaimedAt = this.#place;
  }

  thrown(...args: [type?: AnyClass | null]): unknown {
    this.#claim(this.thrown, judgeThrown(this.#outcome, args));
    return this.#outcome?.error;
  }

  notThrown(type: AnyClass): void {
    const problem = judgeNotThrown(this.#outcome, type);
    if (problem) this.#claim(this.notThrown, problem);
    else this.#endPair();
  }

  noExceptionThrown(): void {
    this.#claim(this.noExceptionThrown, judgeThrown(this.#outcome, [null]));
  }

  /** Notes how to read a class or function that is declared inside a generated `try`. */
  keep(name: string, read: () => unknown): void {
    (this.#kept ??= new Map()).set(name, read);
  }

  kept(name: string): unknown {
    try {
      return this.#kept?.get(name)?.();
    } catch {
      // Its declaration was not reached.
      return undefined;
    }
  }

  fail(error: unknown): void {
    this.#abandonScope();
    const notes = this.#place ? [describe(this.#place)] : [];
    if (this.#unclaimedAt) notes.push(`The when: block had thrown ${summaryOf(this.#outcome?.error)}`);
    this.#unclaimedAt = undefined;
    const step = this.#place?.kind === 'cleanup' ? 'the cleanup: block' : undefined;
    const isNamedByStep = step && this.#failures;
    (this.#failures ??= new Failures()).add(
      notes.length === 0 || isNamedByStep ? error : annotate(error, notes.join('\n')),
      step,
    );
  }

  end(): void {
    if (running.at(-1) === this) running.pop();
    else running = running.filter((blocks) => blocks !== this);
    this.#reportUnclaimed();
    this.#failures?.throwIfAny();
  }

  get #place(): Place | undefined {
    return this.#kind === undefined ? undefined : { kind: this.#kind, description: this.#description };
  }

  #moveTo(kind: string, description: string | undefined): void {
    this.#kind = kind;
    this.#description = description;
  }

  #refuseGrownLists(): void {
    const grown = this.#lists?.splice(0).find(({ list, size }) => sizeOf(list) > size);
    if (!grown) return;
    const problem =
      `Interactions are declared before the when: runs, so the loop over ${grown.name} missed what was added there. ` +
      'Fill it in given:, or use a captor().';
    throw raisedBy(this.enter, new SpecError(problem));
  }

  #takeCleanup(): (() => unknown) | undefined {
    const cleanup = this.#cleanup;
    this.#cleanup = undefined;
    return cleanup;
  }

  #abandonScope(): void {
    if (this.#order !== undefined) this.session?.abandonScope();
    this.#order = undefined;
  }

  #claim(callee: Function, problem: Error | undefined): void {
    this.#unclaimedAt = undefined;
    if (problem) throw raisedBy(callee, problem);
  }

  /** An exception that no condition dealt with is thrown again. */
  #endPair(): void {
    const outcome = this.#outcome;
    this.#outcome = undefined;
    if (!this.#unclaimedAt) return;
    this.#moveTo(this.#unclaimedAt.kind, this.#unclaimedAt.description);
    this.#unclaimedAt = undefined;
    throw outcome?.error;
  }

  #reportUnclaimed(): void {
    try {
      this.#endPair();
    } catch (error) {
      this.fail(error);
    }
  }

  #requireOwnIteration(): void {
    if (this.#isAbandoned || currentSession() !== this.session)
      throw new SpecError('The feature went on after its iteration had ended.');
  }
}

function sizeOf(list: unknown): number {
  return Array.isArray(list) ? list.length : types.isSet(list) || types.isMap(list) ? list.size : 0;
}

function describe({ kind, description }: Place): string {
  return `In the ${kind}: block${description ? ` "${description}"` : ''}.`;
}
