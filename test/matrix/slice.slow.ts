// The part of the matrix that .ci/run runs: the two ends of each axis, on the Node that runs the tests.
import { onStack } from './cells.js';
import { JEST_ALONE, MOCHA, NODE_TEST, TS_JEST, VITEST } from './runners.js';
import { NEW, OLD } from './stacks.js';

onStack(NEW, 'pnpm', (cells) => {
  for (const runner of [MOCHA, JEST_ALONE, NODE_TEST]) cells.runs(runner);
  cells.compiles('7');
});

onStack(OLD, 'npm', (cells) => {
  cells.runs(VITEST);
  cells.runs(TS_JEST, { only: 'commonjs' });
  cells.runsCompiled('5');
});
