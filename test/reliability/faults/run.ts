// Random specs, with faults injected all over their lifecycle. docs/reliability.md tells the method.
import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import { run } from '../../support/embedded.js';
import { beans } from '../app.js';
import { isLong, only } from '../settings.js';
import { onEachTarget } from '../targets.js';
import { KINDS, OF_FEATURE, OF_ITERATION, SPEC_SET_UP, SPEC_TEARDOWN, plans } from './plans.js';
import { declareRandomSpec } from './random-spec.js';
import { Saboteur, TIME_LIMIT } from './saboteur.js';
import { judge } from './verdict.js';
import { declareWitnessSpec } from './witness-spec.js';

/** On each of nine targets. */
const ITERATIONS = isLong ? 1200 : 150;
const SPECS_IN_A_RUN = 12;

const met = new Set();

/** One run of mocha, on a new app. */
async function runPlans(target, specs) {
  const app = beans();
  const saboteur = new Saboteur();
  const { definition } = await target.define(app.registrations);
  const broken = new Map();
  for (const { name, fault } of specs.filter((plan) => plan.fault?.point === 'boot')) {
    const factory = () => saboteur.at('boot', { spec: name }, [fault]);
    // A lazy container would keep the first promise, and later iterations would wait for it with no time passing.
    const scope = target.name === 'Nest' ? 'singleton' : 'transient';
    const registrations = [...app.registrations, { token: 'BROKEN', factory, scope }];
    broken.set(name, (await target.define(registrations, { bootTimeout: TIME_LIMIT })).definition);
  }
  const definitionFor = ({ name }) => broken.get(name) ?? definition;
  const world = {
    ...target,
    ...app,
    saboteur,
    definition,
    definitionFor,
    open: new Set(),
    ran: new Set(),
    iterations: 0,
  };
  const outcomes = await run(
    () => {
      for (const plan of specs) {
        declareRandomSpec(plan, world);
        declareWitnessSpec(plan, world);
      }
    },
    { timeout: TIME_LIMIT },
  );
  for (const plan of specs) {
    try {
      judge(plan, outcomes, saboteur.injected, world.ran);
      const witness = outcomes.find(({ spec }) => spec === `After${plan.name}`);
      assert.equal(witness.state, 'passed', witness.error?.stack);
    } catch (cause) {
      throw new Error(`The plan was ${inspect(plan, { depth: null, breakLength: 200, compact: 5 })}`, { cause });
    }
  }
  assert.deepEqual(
    outcomes.filter(({ spec }) => !/Random\d+$/.test(spec)),
    [],
  );
  assert.equal(world.open.size, 0, 'an instance was not cleaned up');
  for (const { point, kind } of saboteur.injected) met.add(point).add(kind);
  return { iterations: world.iterations, faults: saboteur.injected.length, woken: saboteur.woken };
}

await onEachTarget(['boot', 'live', 'existing'], async (target) => {
  const total = { iterations: 0, faults: 0, woken: 0 };
  for (let round = 0; total.iterations < ITERATIONS; round++) {
    const counts = await runPlans(target, plans(target.seed * 1000 + round, SPECS_IN_A_RUN, target.mode));
    for (const key of Object.keys(total)) total[key] += counts[key];
  }
  assert.notEqual(total.woken, 0);
  return `${total.iterations} iterations, ${total.faults} faults, ${total.woken} hangs that woke`;
});

const all = [...SPEC_SET_UP, ...SPEC_TEARDOWN, ...OF_FEATURE, ...OF_ITERATION, ...KINDS];
if (!only)
  assert.deepEqual(
    all.filter((each) => !met.has(each)),
    [],
    'some points or kinds got no fault: try another seed',
  );
