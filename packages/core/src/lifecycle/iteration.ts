import { isInteractionError, nameMock, openSession, type Session } from '@specbean/mock';
import { abandonBlocks } from '../blocks/index.js';
import { guardRow } from '../data/argument.js';
import { Failures, Skip, withNote } from '../failures.js';
import { checkField } from '../model/checks.js';
import type { Method } from '../model/spec.js';
import { NO_STEPS, andThen, awaited, perform, performApart, type Steps } from '../steps.js';
import type { Call } from './interception.js';
import { within, type IterationPlace, type Place } from './place.js';
import { Scope } from './scope.js';
import { afterMicrotasks } from './turns.js';

/**
 * Runs one iteration with all its teardown, and throws its failures. Perform it in an async context of its own: a
 * storage that the spec enters stays there.
 */
export function runIteration(place: IterationPlace, args: unknown[]): Steps {
  if (place.feature.isBare) return runBare(place, args);
  return place.feature.isIntercepted('iteration') ? runIntercepted(place, args) : runOnce(place, args);
}

/** Makes a spare instance if `work` asks for one, and releases its fields afterwards. */
export async function withSample<T>(place: Place, work: (sample: () => object) => Promise<T>): Promise<T> {
  const scope = new Scope(place);
  const session = openSession();
  let result: T | undefined;
  scope.instance = undefined;
  await scope.failures.attempt(undefined, async () => {
    result = await work(() => scope.instance ?? instantiate(scope));
  });
  await perform(scope.release('own'));
  for (const error of session.close()) scope.failures.add(error);
  scope.failures.throwIfAny();
  return result as T;
}

/** An `iteration` interceptor may proceed again; each time gets a new instance and new interactions. */
function* runIntercepted(place: IterationPlace, args: unknown[]): Steps {
  const scope = new Scope(place);
  const once = ({ arguments: given, timeLimit }: Call): Steps =>
    awaited(performApart(runOnce(within(place, { timeLimit }), given, scope)));
  yield* scope.attempt('iteration', once, args);
  yield* scope.end();
  scope.failures.throwIfAny();
}

function* runOnce(place: IterationPlace, args: unknown[], outer?: Scope): Steps {
  const scope = new Scope(place);
  const { failures } = scope;
  const session = openSession();
  yield* scope.attempt('initializer', ({ timeLimit }) => initialize(scope, timeLimit));
  if (outer) outer.instance = scope.instance;
  if (scope.wrappers && !failures.any) {
    yield* runWrapped(scope, session, args);
  } else {
    if (!failures.any) yield* setUpAndRun(scope, session, args);
    yield* tearDown(scope);
  }
  for (const error of session.close()) failures.add(error);
  failures.throwIfAny();
}

/** What `runOnce` comes to for a bare feature. Each step that is left out is one less to warm up for a long table. */
function* runBare(place: IterationPlace, args: unknown[]): Steps {
  const scope = new Scope(place);
  const { failures } = scope;
  const session = openSession();
  yield* failures.gather(undefined, initialize(scope));
  if (!failures.any) yield* runFeature(scope, session, args, undefined, failures);
  for (const error of session.close()) failures.add(error);
  failures.throwIfAny();
}

function* runWrapped(scope: Scope<IterationPlace>, session: Session, args: unknown[]): Steps {
  let entered = false;
  const run = ({ arguments: given, timeLimit }: Call): Steps => {
    entered = true;
    return runInner(scope.inner(timeLimit), session, given);
  };
  yield* scope.attempt('iteration', run, args, scope.wrappers);
  yield* entered ? scope.end() : tearDown(scope);
}

function* runInner(scope: Scope<IterationPlace>, session: Session, args: unknown[]): Steps {
  yield* setUpAndRun(scope, session, args);
  yield* tearDown(scope);
  scope.failures.throwIfAny();
}

function setUpAndRun(scope: Scope<IterationPlace>, session: Session, args: unknown[]): Steps {
  return andThen(scope.runFixtures('setup'), () =>
    scope.failures.any ? NO_STEPS : attemptFeature(scope, session, args),
  );
}

function tearDown(scope: Scope): Steps {
  const cleanup = scope.instance ? scope.runFixtures('cleanup') : NO_STEPS;
  return andThen(
    andThen(cleanup, () => scope.release('own')),
    () => scope.end(),
  );
}

function initialize(scope: Scope, timeLimit?: number): Steps {
  return scope.call('the field initialisers', () => void instantiate(scope), [], timeLimit);
}

function instantiate(scope: Scope): object {
  const { spec, shared } = scope.place;
  const instance = (scope.instance = shared.instantiate());
  for (const name of Object.getOwnPropertyNames(instance)) {
    const value: unknown = Reflect.getOwnPropertyDescriptor(instance, name)?.value;
    checkField(spec, name, value);
    nameMock(value, name);
  }
  return instance;
}

/** A `featureMethod` interceptor may proceed again; each time starts with the interactions that `setup` left. */
function attemptFeature(scope: Scope<IterationPlace>, session: Session, args: unknown[]): Steps {
  if (!scope.isIntercepted('featureMethod')) return runFeature(scope, session, args, undefined, scope.failures);
  let rewind: (() => void) | undefined;
  const attempt = (call: Call): Steps => {
    if (rewind) rewind();
    else rewind = session.checkpoint();
    return tryFeature(scope, session, call);
  };
  return scope.attempt('featureMethod', attempt, [...args]);
}

function* tryFeature(scope: Scope<IterationPlace>, session: Session, call: Call): Steps {
  const failures = new Failures();
  yield* runFeature(scope, session, call.arguments, call.timeLimit, failures);
  failures.throwIfAny();
}

function* runFeature(
  scope: Scope<IterationPlace>,
  session: Session,
  args: unknown[],
  timeLimit: number | undefined,
  failures: Failures,
): Steps {
  try {
    for (const review of session.reviews) review.afterSetup?.();
    const calling = callFeature(scope, args, timeLimit);
    try {
      if (calling !== NO_STEPS) yield* calling;
    } finally {
      yield afterMicrotasks();
    }
    session.verify();
  } catch (error) {
    failures.add(withHints(error, session));
  }
  for (const review of failures.onlySkips ? [] : session.reviews) {
    yield* failures.gather(
      undefined,
      scope.call('the review of its beans', () => review.afterFeature()),
    );
  }
  // A feature that hangs never reaches its own cleanup: block.
  for (const block of abandonBlocks(session)) {
    const what = 'the cleanup: block';
    yield* failures.gather(what, scope.callTeardown(what, block));
  }
}

function callFeature(scope: Scope<IterationPlace>, args: unknown[], timeLimit: number | undefined): Steps {
  const { feature } = scope.place;
  const method = (feature.spec.type.prototype as Record<string, Method>)[feature.name]!;
  if (method.length > args.length) {
    throw feature.error(
      'it has a parameter that nothing fills. Add @Where, or remove it; in place of a done callback, make it async.',
    );
  }
  const guarded = args.length > 0 ? args.with(0, guardRow(feature, method, args[0])) : args;
  return scope.call('the feature', method, guarded, timeLimit);
}

function withHints(error: unknown, session: Session): unknown {
  if (error instanceof Skip) return error;
  const notes = [...session.notes(), ...(isInteractionError(error) ? [] : session.nearMisses())];
  return notes.length > 0 ? withNote(error, notes.join('\n\n')) : error;
}
