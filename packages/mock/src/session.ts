import { isAbandoned, refuseAbandoned } from './abandonment.js';
import { CallLog, type Miss } from './call-log.js';
import type { Access } from './routing.js';
import { noteLatest, type Double } from './double.js';
import type { InteractionErrorName } from './errors.js';
import {
  declaredTooLate,
  hiddenStubNote,
  nearMissNotes,
  tooFewCalls,
  tooManyCalls,
  unusable,
  wrongOrder,
} from './failures.js';
import { callsBefore, covers } from './idle-limits.js';
import type { Interaction } from './interaction.js';
import { unobserved } from './unobserved.js';

/** A check of the iteration as a whole, beside that of its interactions. */
export interface Review {
  /** `setup`, or the hooks of a plain test, have run. It may be told twice, and then the later time holds. */
  afterSetup?(): void;
  /** The feature has ended. Rejects with what is wrong. */
  afterFeature(): Promise<void>;
}

/** The interactions and calls of one iteration. */
export interface Session {
  readonly isOpen: boolean;
  /** Goes up with each interaction that is declared. */
  readonly epoch: number;
  readonly reviews: Review[];
  /** Throws for too few calls, and for any error thrown at a call, even if the app swallowed it. */
  verify(): void;
  /** Has `verify` throw a failed assertion that the feature might never see. Gives the way to take it back. */
  keep(error: unknown): () => void;
  /** Before a `when:`. Interactions declared from now on are tried ahead of the others. */
  enterScope(): void;
  /**
   * Before the function of a plain test. Its interactions are tried ahead of its hooks', and one that is written
   * after its calls, as an assertion would be, fails.
   */
  enterTest(): void;
  /** Between two `then:` blocks: calls of the later interactions must come after those of the earlier. */
  addBarrier(): void;
  /** Verifies the scope's interactions and removes them. */
  leaveScope(): void;
  /** Removes the scope's interactions unverified. */
  abandonScope(): void;
  /** Gives a way back to the interactions and counts of this moment, for another try of the feature. */
  checkpoint(): () => void;
  /** Ends the iteration and gives the errors that verification has not thrown. It never throws. */
  close(): unknown[];
  /** Hints to add to a failing feature. They can still be read after `close`. */
  notes(): string[];
  /** Hints for a feature that failed before its interactions were verified. */
  nearMisses(): string[];
}

interface Scope {
  interactions: Interaction[];
  readonly epoch: number;
  /** The `then:` block being declared. */
  zone: number;
  /** The called interaction of the latest `then:` block. */
  furthest: Interaction | undefined;
}

const MAX_ERRORS = 10;
const MAX_NOTES = 5;
const sessions: MockSession[] = [];

/** Opens the session of an iteration. It is the current one until it is closed, or another is opened. */
export function openSession(): Session {
  const session = new MockSession();
  sessions.push(session);
  return session;
}

/** The session of the running iteration. */
export function currentSession(): Session | undefined {
  return activeSession();
}

export function activeSession(): MockSession | undefined {
  return isAbandoned() ? undefined : sessions.at(-1);
}

export class MockSession implements Session {
  isOpen = true;
  readonly reviews: Review[] = [];
  /** Outermost first. */
  #scopes: Scope[] = [{ interactions: [], epoch: 0, zone: 0, furthest: undefined }];
  #log = new CallLog();
  /** Goes up with each declaration, to tell which calls came before it. */
  #epoch = 0;
  /** The epoch at which `verify` last ran. */
  #verifiedAt: number | undefined;
  /** The last error thrown at a call of each interaction, and the errors that are still to be reported. */
  #thrown: Map<Interaction, Error> | undefined;
  #pending: unknown[] = [];
  #testEpoch: number | undefined;
  /** Whether some interaction allows no call. */
  #forbids = false;
  #kept: Set<unknown> | undefined;
  #hidden: Map<Interaction, Interaction> | undefined;
  #notes: string[] = [];
  #doubles: Double[] = [];

  get epoch(): number {
    return this.#epoch;
  }

  /** One declared at a mock's creation lasts for the whole iteration, even if that happens inside a `when:`. */
  declare(interaction: Interaction, outermost = false): void {
    if (isAbandoned()) refuseAbandoned(interaction.target?.label ?? 'An interaction');
    const scope = this.#scopes[outermost ? 0 : this.#scopes.length - 1]!;
    interaction.epoch = ++this.#epoch;
    interaction.zone = scope.zone;
    // The first push would make room for 17.
    if (scope.interactions.length === 0) scope.interactions = [interaction];
    else scope.interactions.push(interaction);
    this.#forbids ||= interaction.range.max === 0;
  }

  /** The double has something to let go of when the session closes. */
  enlist(double: Double): void {
    this.#doubles.push(double);
  }

  /** Its doubles that are put into real objects. */
  installed(): Double[] {
    return this.#doubles.filter((each) => each.session === this && each.uninstall);
  }

  /** The members that interactions on any mock name. */
  keysOnAnyMock(): PropertyKey[] {
    return this.#interactions().flatMap(({ target, key }) => (target || key === undefined ? [] : [key]));
  }

  retire(double: Double): void {
    for (const interaction of this.#interactions()) interaction.isRetired ||= interaction.target === double;
  }

  /** An interaction in force that passes the test. */
  find(test: (interaction: Interaction) => boolean): Interaction | undefined {
    return this.#interactions().find((each) => !each.isRetired && test(each));
  }

  /** The interactions in force that would take the access, outermost scope first. */
  takersOf(double: Double, access: Access): Interaction[] {
    return this.#interactions().filter((each) => !each.isRetired && each.wouldTake(double, access));
  }

  /** Records the access, and gives the interaction that takes it. Throws if it is one too many or out of order. */
  dispatch(double: Double, access: Access): Interaction | undefined {
    if (isAbandoned()) refuseAbandoned(double.label);
    let misses: Miss[] | undefined;
    for (let depth = this.#scopes.length - 1; depth >= 0; depth--) {
      const scope = this.#scopes[depth]!;
      let taker: Interaction | undefined;
      for (let index = 0; index < scope.interactions.length; index++) {
        const interaction = scope.interactions[index]!;
        const isUsedUp = interaction.count >= interaction.range.max;
        if (interaction.isRetired || (isUsedUp && taker)) continue;
        if (!interaction.takesMember(access.key, access.kind) || !interaction.takesMock(double)) continue;
        const captures = interaction.isGiven(access.args) ? undefined : ([] as (() => void)[]);
        const differences = captures && this.#compare(interaction, access, captures);
        if (differences) {
          if (differences.length > 0) (misses ??= []).push({ interaction, differences });
          continue;
        }
        taker = interaction;
        if (isUsedUp) continue;
        if (captures) for (const capture of captures) capture();
        break;
      }
      if (!taker) continue;
      if (this.#forbids) taker = this.#forbidding(taker, scope, double, access) ?? taker;
      this.#accept(taker, scope, double, access, misses);
      if (depth > 0 && taker.responses.length === 0) this.#noteHiddenStub(taker, depth, double, access);
      return taker;
    }
    this.#log.add(double, access, this.#epoch, undefined, misses);
    return undefined;
  }

  /** Gives the error to throw at a call, and keeps it in case the app swallows it. */
  fail(interaction: Interaction, name: InteractionErrorName, create: () => Error): Error {
    this.#thrown ??= new Map();
    const known = this.#thrown.get(interaction);
    // A loop that swallows the error must not pay for a new message at each call.
    if (known?.name === name && (this.#pending.length === MAX_ERRORS || this.#pending.includes(known))) return known;
    const error = unobserved(create);
    this.#thrown.set(interaction, error);
    if (this.#pending.length < MAX_ERRORS) this.#pending.push(error);
    return error;
  }

  keep(error: unknown): () => void {
    const kept = (this.#kept ??= new Set());
    if (kept.size < MAX_ERRORS) kept.add(error);
    return () => void kept.delete(error);
  }

  verify(): void {
    this.#verifiedAt = this.#epoch;
    const kept = this.#kept;
    this.#kept = undefined;
    if (kept) for (const error of kept) throw error;
    this.#check(this.#interactions(), 0);
    if (this.#testEpoch !== undefined) this.#refuseLateLimits(this.#testEpoch);
  }

  enterTest(): void {
    for (const review of this.reviews) review.afterSetup?.();
    this.enterScope();
    this.#testEpoch = this.#epoch;
  }

  enterScope(): void {
    this.#scopes.push({ interactions: [], epoch: ++this.#epoch, zone: 0, furthest: undefined });
  }

  addBarrier(): void {
    this.#innerScope('addBarrier').zone++;
  }

  leaveScope(): void {
    const scope = this.#innerScope('leaveScope');
    this.#scopes.pop();
    this.#check(scope.interactions, scope.epoch);
  }

  abandonScope(): void {
    if (this.#scopes.length > 1) this.#scopes.pop();
  }

  checkpoint(): () => void {
    const counts = this.#interactions().map((interaction) => ({ interaction, count: interaction.count }));
    const pending = [...this.#pending];
    const known = this.#doubles.filter((double) => double.session === this);
    return () => {
      const made = this.#doubles.filter((double) => (double.detached || double.uninstall) && !known.includes(double));
      for (const double of made.toReversed()) if (double.session === this) release(double);
      for (const { interaction, count } of counts) interaction.count = count;
      const interactions = counts.map(({ interaction }) => interaction);
      this.#scopes = [{ interactions, epoch: 0, zone: 0, furthest: undefined }];
      this.#log = new CallLog();
      this.#pending = [...pending];
      this.#thrown = this.#hidden = this.#verifiedAt = this.#kept = undefined;
    };
  }

  close(): unknown[] {
    if (!this.isOpen) return [];
    const errors = this.#pending;
    const verifiedAt = this.#verifiedAt;
    // Those of a feature that failed before it was verified are a part of that failure, or follow from it.
    if (verifiedAt !== undefined && this.#kept) errors.push(...this.#kept);
    if (verifiedAt !== undefined && verifiedAt < this.#epoch) {
      const late = this.#interactions().filter((each) => each.epoch > verifiedAt && isUnmet(each));
      if (late.length > 0) errors.push(this.#tooFew(late, verifiedAt));
    }
    this.isOpen = false;
    this.reviews.length = 0;
    noteLatest(undefined);
    if (sessions.at(-1) === this) sessions.pop();
    else sessions.splice(sessions.lastIndexOf(this), 1);
    for (const double of this.#doubles.reverse()) {
      try {
        if (double.session === this) release(double);
      } catch (error) {
        errors.push(error);
      }
    }
    this.#notes = this.notes();
    this.#scopes = [{ interactions: [], epoch: 0, zone: 0, furthest: undefined }];
    this.#log.clear();
    this.#thrown = this.#hidden = this.#kept = undefined;
    this.#pending = [];
    this.#doubles = [];
    return errors;
  }

  notes(): string[] {
    const hidden = this.#hidden;
    return hidden ? unobserved(() => [...hidden].map(([taker, stub]) => hiddenStubNote(taker, stub))) : this.#notes;
  }

  nearMisses(): string[] {
    return unobserved(() => nearMissNotes(this.#log));
  }

  #compare(interaction: Interaction, access: Access, captures: (() => void)[]): string[] | undefined {
    try {
      return interaction.mismatches(access.args, captures, isUnmet(interaction));
    } catch (error) {
      const reason = error instanceof Error ? error.message : String(error);
      throw this.fail(interaction, 'InvalidInteractionError', () =>
        unusable(interaction, `could not match a call's arguments: ${reason}`, error),
      );
    }
  }

  /** A stub gives way to a `calls(0)` that it would leave with nothing to forbid. */
  #forbidding(stub: Interaction, scope: Scope, double: Double, access: Access): Interaction | undefined {
    return scope.interactions.find((each) => covers(stub, each) && each.wouldTake(double, access));
  }

  /** Like a wrong call, it is told once. */
  #refuseLateLimits(since: number): void {
    this.#testEpoch = undefined;
    for (const limit of this.#interactions()) {
      const earlier = callsBefore(limit, this.#log.calls, since);
      if (earlier.length > 0) throw unobserved(() => declaredTooLate(limit, earlier));
    }
  }

  #accept(taker: Interaction, scope: Scope, double: Double, access: Access, misses: Miss[] | undefined): void {
    const call = this.#log.add(double, access, this.#epoch, taker, misses);
    if (++taker.count > taker.range.max) {
      throw this.fail(taker, 'TooManyCallsError', () => tooManyCalls(taker, call, this.#log));
    }
    const ahead = scope.furthest;
    if (ahead && ahead.zone > taker.zone) {
      throw this.fail(taker, 'WrongOrderError', () => wrongOrder(taker, ahead, call, this.#log));
    }
    scope.furthest = taker;
  }

  #noteHiddenStub(taker: Interaction, depth: number, double: Double, access: Access): void {
    if (this.#hidden?.has(taker) || this.#hidden?.size === MAX_NOTES) return;
    const stub = this.#scopes
      .slice(0, depth)
      .flatMap(({ interactions }) => interactions)
      .find((each) => each.responses.length > 0 && !each.isRetired && each.wouldTake(double, access));
    if (stub) (this.#hidden ??= new Map()).set(taker, stub);
  }

  #check(interactions: Interaction[], epoch: number): void {
    if (this.#pending.length > 0) throw this.#pending.shift();
    if (interactions.some(isUnmet)) throw this.#tooFew(interactions.filter(isUnmet), epoch);
  }

  #tooFew(unmet: Interaction[], epoch: number): Error {
    return unobserved(() => tooFewCalls(unmet, this.#log, epoch));
  }

  #interactions(): Interaction[] {
    const scopes = this.#scopes;
    return scopes.length === 1 ? scopes[0]!.interactions : scopes.flatMap(({ interactions }) => interactions);
  }

  #innerScope(method: string): Scope {
    if (this.#scopes.length === 1) throw new Error(`${method}() needs a scope: call enterScope() first.`);
    return this.#scopes[this.#scopes.length - 1]!;
  }
}

/** Makes the double inert, and takes it out of the real objects that it was put into. */
export function release(double: Double): void {
  const { uninstall } = double;
  double.session = double.memory = double.uninstall = undefined;
  uninstall?.();
}

function isUnmet(interaction: Interaction): boolean {
  return interaction.count < interaction.range.min;
}
