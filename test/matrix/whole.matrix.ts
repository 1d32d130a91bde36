// With slice.slow.ts, all that docs/support.md promises. `npm run matrix` runs both.
import { pathToFileURL } from 'node:url';
import { root } from '../loader/project.js';
import { onStack } from './cells.js';
import { runExample } from './example.js';
import { JEST_ALONE, JEST_NATIVE, MOCHA, NODE_TEST, SWC_JEST, TS_JEST, VITEST, mocha } from './runners.js';
import { LOWEST, MIDDLE, NEW, OLD } from './stacks.js';

const NODES = [20, 22, 24];
const RUNNERS = [mocha('10'), mocha('11'), mocha('12'), VITEST, NODE_TEST, JEST_ALONE, JEST_NATIVE, SWC_JEST, TS_JEST];

/** They run a project of ES modules as such, which with Nest 12 takes Node 24. */
const NATIVE = [JEST_NATIVE, SWC_JEST, TS_JEST];

// Each runner meets each stack, and each Node, as the Nodes move on by one from stack to stack.
for (const [shift, stack] of [NEW, MIDDLE, OLD].entries()) {
  onStack(stack, stack === MIDDLE ? 'pnpm' : 'npm', (cells) => {
    for (const [index, runner] of RUNNERS.entries()) {
      cells.runs(runner, {
        node: NODES[((NATIVE.includes(runner) ? NODES.indexOf(24) : index) + shift) % NODES.length],
        // ts-jest needs the compiler API, which TypeScript 7 does not have.
        packages: runner === TS_JEST && stack === NEW ? { typescript: '6' } : undefined,
        only: runner === JEST_NATIVE ? 'module' : undefined,
      });
    }
    cells.runs([MOCHA, JEST_ALONE, VITEST][shift], { decorators: 'standard' });
    // It needs Node 22.
    if (stack === NEW) cells.runs(VITEST, { node: 24, packages: { vitest: '5', '@types/node': '24' } });
    for (const typescript of ['5', '6', '7']) cells.compiles(typescript);
    cells.runsCompiled(stack.packages.typescript);
    cells.runsCompiled(stack.packages.typescript, 'standard');
    cells.keepsContract(NODES[shift]);
    // Last, since npm would keep it for the range 5.
    if (stack === OLD) cells.compiles('5.0');
  });
}

for (const stack of LOWEST) onStack(stack, 'npm', (cells) => cells.keepsContract());

describe('the package from a git URL', function () {
  this.timeout(600_000);

  it('runs the Nest example, as CommonJS and as ES modules', () => runExample(`git+${pathToFileURL(root).href}`));
});
