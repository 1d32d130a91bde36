import { isInteractionError, nameMock, openSession, type Session } from '@specbean/mock';
import { abandonBlocks } from '../blocks/index.js';
import { guardRow } from '../data/argument.js';
import { Failures, Skip, withNote } from '../failures.js';
import { checkInstance } from '../model/checks.js';
import type { Method } from '../model/spec.js';
import { awaited, perform, performApart, type Steps } from '../steps.js';
import type { Call } from './interception.js';
import { within, type IterationPlace, type Place } from './place.js';
import { Scope, withFollowers } from './scope.js';

/** Runs one iteration with all its teardown, and throws its failures. */
export function* runIteration(place: IterationPlace, args: unknown[]): Steps {
  const scope = new Scope(place);
  yield* scope.attempt('iteration', (call) => awaited(performApart(runOnce(scope, call))), args);
  yield* scope.end();
  scope.failures.throwIfAny();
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
function* runOnce(outer: Scope<IterationPlace>, call: Call): Steps {
  const scope = new Scope(within(outer.place, { timeLimit: call.timeLimit }));
  const session = openSession();
  let entered = false;
  const run = ({ arguments: args, timeLimit }: Call): Steps => {
    entered = true;
    return runOnInstance(scope.inner(timeLimit), session, args);
  };
  yield* scope.attempt('initializer', ({ timeLimit }) =>
    scope.call('the field initialisers', () => void instantiate(scope), { timeLimit }),
  );
  outer.instance = scope.instance;
  if (!scope.failures.any) yield* scope.attempt('iteration', run, call.arguments, scope.wrappers);
  yield* entered ? scope.end() : tearDown(scope);
  for (const error of session.close()) scope.failures.add(error);
  scope.failures.throwIfAny();
}

function* runOnInstance(scope: Scope<IterationPlace>, session: Session, args: unknown[]): Steps {
  yield* scope.runFixtures('setup');
  if (!scope.failures.any) yield* attemptFeature(scope, session, [...args]);
  yield* tearDown(scope);
  scope.failures.throwIfAny();
}

function* tearDown(scope: Scope): Steps {
  if (scope.instance) yield* scope.runFixtures('cleanup');
  yield* scope.release('own');
  yield* scope.end();
}

function instantiate(scope: Scope): object {
  const { spec, shared } = scope.place;
  shared.attachMocks();
  const instance = (scope.instance = shared.instantiate());
  checkInstance(spec, instance);
  for (const name of Object.getOwnPropertyNames(instance))
    nameMock(Reflect.getOwnPropertyDescriptor(instance, name)?.value, name);
  return instance;
}

/** A `featureMethod` interceptor may proceed again; each time starts with the interactions that `setup` left. */
function attemptFeature(scope: Scope<IterationPlace>, session: Session, args: unknown[]): Steps {
  let rewind: (() => void) | undefined;
  const attempt = (call: Call): Steps => {
    if (rewind) rewind();
    else if (scope.isIntercepted('featureMethod')) rewind = session.checkpoint();
    return runWithCleanupBlock(scope, session, call);
  };
  return scope.attempt('featureMethod', attempt, args);
}

function* runWithCleanupBlock(scope: Scope<IterationPlace>, session: Session, call: Call): Steps {
  const failures = new Failures();
  yield* failures.gather(undefined, runFeature(scope, session, call));
  // A feature that hangs never reaches its own cleanup: block.
  for (const block of abandonBlocks(session)) {
    const what = 'the cleanup: block';
    yield* failures.gather(what, scope.callTeardown(what, block));
  }
  failures.throwIfAny();
}

function* runFeature(scope: Scope<IterationPlace>, session: Session, { arguments: args, timeLimit }: Call): Steps {
  const { feature } = scope.place;
  const method = Reflect.get(feature.spec.type.prototype as object, feature.name) as Method;
  try {
    if (method.length > args.length) {
      throw feature.error(
        'it has a parameter that nothing fills. Add @Where, or remove it; in place of a done callback, make it async.',
      );
    }
    const guarded = args.map((arg, index) => (index === 0 ? guardRow(feature, method, arg) : arg));
    yield* withFollowers(scope.call('the feature', method, { arguments: guarded, timeLimit }));
    session.verify();
  } catch (error) {
    const notes =
      error instanceof Skip ? [] : [...session.notes(), ...(isInteractionError(error) ? [] : session.nearMisses())];
    throw notes.length > 0 ? withNote(error, notes.join('\n\n')) : error;
  }
}
