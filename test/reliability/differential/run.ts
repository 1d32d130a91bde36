// Random apps and specs, compared with containers that specbean never touched. docs/reliability.md tells the method.
import assert from 'node:assert/strict';
import { isLong, keepsGoing } from '../settings.js';
import { onEachTarget } from '../targets.js';
import { describePlan } from './description.js';
import { askOracle } from './oracle.js';
import { drawPlan } from './plans.js';
import { runSpecs } from './random-specs.js';
import { judge } from './verdict.js';

/** On each of nine targets. */
const ITERATIONS = isLong ? 1200 : 80;
/** On any one target. Without a ceiling, refusing everything would pass. */
const MAX_SHARE_REFUSED = isLong ? 0.1 : 0.25;

/** Runs one app's specs, and gives a verdict for each iteration. */
async function compare(target, seed) {
  const plan = drawPlan(seed, target);
  const { outcomes, records } = await runSpecs(target, plan);
  const verdicts = [];
  for (const spec of plan.specs) {
    const own = outcomes.filter((outcome) => outcome.spec === spec.name);
    for (const row of spec.iterations.keys()) {
      const wanted = await askOracle(target, plan.app, spec, row);
      const { refusal, fault, detail } = judge(plan.app, spec, own[row], records[spec.name][row], wanted);
      const report =
        fault && `${spec.name}.${row} of plan ${seed} ${fault}.\n${describePlan(plan, spec, row)}\n${detail}`;
      assert.ok(!fault || keepsGoing, report);
      verdicts.push({ refusal, fault, report });
    }
  }
  const failures = outcomes.map(({ message }) => message).filter(Boolean);
  assert.equal(outcomes.length, verdicts.length, `A hook failed in plan ${seed}:\n${failures.join('\n')}`);
  return verdicts;
}

/** The verdicts that have the key, grouped by it, the largest group first. */
function tally(verdicts, key) {
  const groups = new Map();
  for (const verdict of verdicts.filter((each) => each[key]))
    groups.set(verdict[key], [...(groups.get(verdict[key]) ?? []), verdict]);
  return [...groups].toSorted(([, a], [, b]) => b.length - a.length);
}

const all = [];
const shareRefused = (verdicts) => verdicts.filter(({ refusal }) => refusal).length / verdicts.length;
const summarise = (verdicts) => `${verdicts.length} iterations, ${(100 * shareRefused(verdicts)).toFixed(1)}% refused`;

await onEachTarget(['boot', 'live', 'existing'], async (target) => {
  const verdicts = [];
  for (let round = 0; verdicts.length < ITERATIONS; round++)
    verdicts.push(...(await compare(target, target.seed * 1000 + round)));
  all.push(...verdicts);
  const kinds = [...tally(verdicts, 'refusal'), ...tally(verdicts, 'fault')];
  const lines = kinds.map(([kind, group]) => `  ${group.length} × ${group[0].fault ? 'WRONG: ' : ''}${kind}`);
  const summary = [summarise(verdicts), ...lines].join('\n');
  assert.ok(keepsGoing || shareRefused(verdicts) <= MAX_SHARE_REFUSED, `Too many were refused: ${summary}`);
  return summary;
});

console.log(`In all: ${summarise(all)}`);
for (const [, group] of tally(all, 'fault')) {
  const [shortest] = group.map(({ report }) => report).toSorted((a, b) => a.length - b.length);
  console.log(`\nThe shortest of ${group.length}: ${shortest}`);
  process.exitCode = 1;
}
