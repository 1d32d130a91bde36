import { isInteractionError, nameMock, openSession, type Session } from '@specbean/mock';
import { abandonBlocks } from '../blocks/index.js';
import { guardRow } from '../data/argument.js';
import { Failures, Skip, withNote } from '../failures.js';
import { checkInstance } from '../model/checks.js';
import type { IterationModel } from '../model/nodes.js';
import type { FeatureNode, Method } from '../model/spec.js';
import { Scope, type Call, type Place } from './scope.js';

export type IterationPlace = Place & { readonly feature: FeatureNode; readonly iteration: IterationModel };

/** Runs one iteration with all its teardown, and rejects with its failures. */
export async function runIteration(place: IterationPlace, args: unknown[]): Promise<void> {
  const scope = new Scope(place);
  await scope.attempt('iteration', (call) => runOnce(place, call, scope), args);
  await scope.end();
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
  await scope.release(place.spec.fields.filter((field) => !field.shared));
  for (const error of session.close()) scope.failures.add(error);
  scope.failures.throwIfAny();
  return result as T;
}

/** An `iteration` interceptor may proceed again; each time gets a new instance and new interactions. */
async function runOnce(place: IterationPlace, call: Call, outer: Scope): Promise<void> {
  const scope = new Scope({ ...place, timeLimit: call.timeLimit });
  const session = openSession();
  let entered = false;
  const run = async ({ arguments: args, timeLimit }: Call): Promise<void> => {
    const inner = scope.inner(timeLimit);
    entered = true;
    await inner.runFixtures('setup');
    if (!inner.failures.any) await attemptFeature(inner, session, [...args]);
    await tearDown(inner);
    inner.failures.throwIfAny();
  };
  await scope.attempt('initializer', ({ timeLimit }) =>
    scope.call('the field initialisers', () => void instantiate(scope), { timeLimit }),
  );
  outer.instance = scope.instance;
  if (!scope.failures.any) await scope.attempt('iteration', run, call.arguments, scope.wrappers);
  await (entered ? scope.end() : tearDown(scope));
  for (const error of session.close()) scope.failures.add(error);
  scope.failures.throwIfAny();
}

async function tearDown(scope: Scope): Promise<void> {
  if (scope.instance) await scope.runFixtures('cleanup');
  await scope.release(scope.place.spec.fields.filter((field) => !field.shared));
  await scope.end();
}

function instantiate(scope: Scope): object {
  const { spec, shared } = scope.place;
  shared.attachMocks();
  const instance = (scope.instance = shared.instantiate());
  checkInstance(spec, instance);
  for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(instance))) nameMock(value, name);
  return instance;
}

/** A `featureMethod` interceptor may proceed again; each time starts with the interactions that `setup` left. */
function attemptFeature(scope: Scope, session: Session, args: unknown[]): Promise<void> {
  let rewind: (() => void) | undefined;
  const attempt = async (call: Call): Promise<void> => {
    if (rewind) rewind();
    else rewind = session.checkpoint();
    const failures = new Failures();
    await failures.attempt(undefined, () => runFeature(scope, session, call));
    // A feature that hangs never reaches its own cleanup: block.
    for (const block of abandonBlocks(session)) {
      const what = 'the cleanup: block';
      await failures.attempt(what, () => scope.call(what, block, { teardown: true }));
    }
    failures.throwIfAny();
  };
  return scope.attempt('featureMethod', attempt, args);
}

async function runFeature(scope: Scope, session: Session, { arguments: args, timeLimit }: Call): Promise<void> {
  const { feature } = scope.place as IterationPlace;
  const method = Reflect.get(feature.spec.type.prototype as object, feature.name) as Method;
  try {
    if (method.length > args.length) {
      throw feature.error(
        'it has a parameter that nothing fills. Add @Where, or remove it; in place of a done callback, make it async.',
      );
    }
    const guarded = args.map((arg, index) => (index === 0 ? guardRow(feature, method, arg) : arg));
    await scope.call('the feature', method, { arguments: guarded, timeLimit });
    session.verify();
  } catch (error) {
    const notes =
      error instanceof Skip ? [] : [...session.notes(), ...(isInteractionError(error) ? [] : session.nearMisses())];
    throw notes.length > 0 ? withNote(error, notes.join('\n\n')) : error;
  }
}
