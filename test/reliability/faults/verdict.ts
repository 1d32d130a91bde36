import assert from 'node:assert/strict';
import { SPEC_SET_UP, SPEC_TEARDOWN } from './plans.js';
import { FEATURES, recovers } from './random-spec.js';

/** Asserts that the tests of a plan's spec failed for the faults that were injected into them, and for nothing else. */
export function judge(plan, outcomes, injected, ran) {
  const faults = injected.filter(({ spec }) => spec === plan.name);
  const own = outcomes.filter(({ spec }) => spec === plan.name);
  const ofSpec = (points) => faults.filter(({ point }) => points.includes(point));
  const hooks = own.filter(({ title }) => title.startsWith('"after all" hook'));
  assert.equal(hooks.length, ofSpec(SPEC_TEARDOWN).length, hooks[0]?.message ?? 'the teardown reported no failure');
  for (const hook of hooks) assertFailsFor(hook, ofSpec(SPEC_TEARDOWN));
  plan.features.forEach((feature, index) => {
    const tests = own.filter(({ title }) => title.startsWith(FEATURES[index]));
    assert.notEqual(tests.length, 0, `'${FEATURES[index]}' has no test`);
    if (feature.rare === 'Ignore')
      return assert.deepEqual(new Set(tests.map(({ state }) => state)), new Set(['skipped']));
    const mine = faults.filter((each) => each.feature === index);
    const blocking = [...ofSpec(SPEC_SET_UP), ...mine.filter(({ point }) => point === 'before feature')];
    for (const test of tests) {
      const row = /#(\d+)\]$/.exec(test.title)?.[1];
      const isWhole = feature.data === 'none' || feature.directives.includes('Rollup');
      const hit = mine.filter((fault) =>
        fault.row === undefined
          ? test === tests.at(-1)
          : (isWhole || String(fault.row) === row) && !recovers(feature, feature.rows[fault.row]),
      );
      assertFailsFor(test, [...blocking, ...hit]);
    }
    if (blocking.length > 0) return;
    const missed = feature.rows.findIndex((row) => row.faults.length === 0 && !ran.has(row));
    assert.equal(missed, -1, `row ${missed} of '${FEATURES[index]}' did not run`);
  });
}

function assertFailsFor({ title, state, message = '' }, faults) {
  const said = `'${title}' ${state}, for ${faults.map(({ kind, mark }) => `${kind} ${mark}`).join() || 'no fault'}:\n${message}`;
  assert.equal(state, faults.length > 0 ? 'failed' : 'passed', said);
  if (faults.length === 0) return;
  // A timeout's message is specbean's own, and has no mark.
  const expected = faults.map(({ kind, mark }) => (kind.startsWith('hang') ? 'timeout' : mark));
  const causes = message.split(/\n\nAlso failed.*:\n/).flatMap((part) => {
    const found = [...part.matchAll(/injected (\[.*?\])|timed out after|did not boot within/g)];
    return found.length > 0 ? found.map(([, mark = 'timeout']) => mark) : part;
  });
  assert.deepEqual(new Set(causes), new Set(expected), said);
}
