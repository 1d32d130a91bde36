// What is random about a run: plain data, printed when a check fails.
import fc from 'fast-check';
import { BEANS } from '../app.js';

const around = (...points) => points.flatMap((point) => [`before ${point}`, `after ${point}`]);

/** A fault here fails every test of the spec. */
export const SPEC_SET_UP = [
  'boot',
  'shared field',
  'setupSpec()',
  'before spec',
  ...around('sharedInitializer', 'setupSpec'),
];
/** A fault here fails the runner's hook after the spec. */
export const SPEC_TEARDOWN = ['cleanupSpec()', 'shared close()', 'after spec', ...around('cleanupSpec')];
export const OF_FEATURE = ['data', ...around('feature')];
export const OF_ITERATION = [
  'field',
  'base setup()',
  'setup()',
  'feature',
  'cleanup()',
  'base cleanup()',
  'close()',
  'deferred step',
  ...around('iteration', 'initializer', 'rule', 'setup', 'featureMethod', 'cleanup'),
];
export const KINDS = ['throw', 'reject', 'throw in a timer', 'unhandled rejection', 'hang', 'hang and wake'];

/** Field initialisers cannot wait. An error that escapes while an app boots is the running test's, and not the boot's. */
const canHave = ({ point, kind }) => !point.endsWith('field') && !(point === 'boot' && escapes(kind));

export const escapes = (kind) => kind === 'throw in a timer' || kind === 'unhandled rejection';

const sometimes = (odds, arbitrary) =>
  fc.oneof({ weight: odds - 1, arbitrary: fc.constant(undefined) }, { weight: 1, arbitrary });

const faultAt = (points) =>
  fc
    .record({
      point: fc.constantFrom(...points),
      kind: fc.constantFrom(...KINDS),
      /** For how many steps a hang sleeps. */
      sleep: fc.integer({ min: 1, max: 12 }),
    })
    .map((fault) => (canHave(fault) ? fault : { ...fault, kind: 'throw' }));

const row = fc.record({
  faults: fc.oneof(
    { weight: 3, arbitrary: fc.constant([]) },
    { weight: 1, arbitrary: fc.tuple(faultAt(['feature'])) },
    {
      weight: 2,
      arbitrary: fc.uniqueArray(faultAt(OF_ITERATION), { minLength: 1, maxLength: 3, selector: (f) => f.point }),
    },
  ),
  asks: fc.shuffledSubarray(BEANS, { minLength: 1 }),
  buildsCalendar: fc.boolean(),
});

const feature = fc.record({
  data: fc.constantFrom('none', 'rows', 'lazy rows'),
  rows: fc.array(row, { minLength: 1, maxLength: 4 }),
  directives: fc.subarray(['Rollup', 'RestoreEnv', 'Timeout']),
  rare: sometimes(3, fc.constantFrom('Retry', 'Retry with fixtures', 'DirtiesContext', 'Ignore')),
  fault: sometimes(6, faultAt(OF_FEATURE)),
});

const double = fc.constantFrom('mock', 'shared mock', 'fake', 'spy', 'stub', 'StubBeans');

const spec = fc.record({
  swaps: fc.record(Object.fromEntries(BEANS.map((name) => [name, sometimes(3, double)]))),
  features: fc.tuple(feature, feature, feature),
  wiresEarly: fc.boolean(),
  dirties: sometimes(12, fc.constant(true)),
  fault: sometimes(4, faultAt([...SPEC_SET_UP, ...SPEC_TEARDOWN])),
});

export function plans(seed, count, mode) {
  const sampled = fc.sample(spec, { seed, numRuns: count, unbiased: true });
  return sampled.map((plan, index) => ({ name: `Random${index}`, ...feasible(plan, mode !== 'existing') }));
}

/** An app that exists is never booted, and only lazy data can fail. A fault in the boot would hide others. */
function feasible(plan, canBoot) {
  const breaksBoot = plan.fault?.point === 'boot';
  return {
    ...plan,
    dirties: plan.dirties && canBoot,
    fault: breaksBoot && !canBoot ? undefined : plan.fault,
    features: plan.features.map(({ data, rows, rare, fault, directives }) => ({
      directives,
      data: fault?.point === 'data' ? 'lazy rows' : data,
      rows: rows.slice(0, data === 'none' ? 1 : undefined).map((each) => (breaksBoot ? { ...each, faults: [] } : each)),
      rare: rare === 'DirtiesContext' && !canBoot ? undefined : rare,
      fault: breaksBoot ? undefined : fault,
    })),
  };
}
