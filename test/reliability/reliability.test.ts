// Each run has a process of its own, since it lets errors escape, measures the heap or counts handles.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { root } from '../loader/project.js';
import { isLong, only } from './settings.js';

/** While V8 optimises a function in the background, it can keep what that used from being collected. */
const COLLECTING = ['--expose-gc', '--no-concurrent-recompilation'];

const RUNS = {
  'reports each injected fault on its own test, and leaves the app untouched': {
    script: 'faults/run.ts',
    flags: ['--require', './test/reliability/faults/virtual-time.cjs'],
    lines: 9,
  },
  'gives what a new container with the same override gives, or refuses': {
    script: 'differential/run.ts',
    flags: [],
    lines: 9,
  },
  'keeps no instance, mock or call, and a flat heap': { script: 'memory.ts', flags: COLLECTING, lines: 9 },
  "holds no more apps than the cache's size, and leaves no handle open": {
    script: 'cache.ts',
    flags: COLLECTING,
    lines: 6,
  },
};

describe('on each container and in each mode, specbean', function () {
  this.timeout(0);
  for (const [title, { script, flags, lines }] of Object.entries(RUNS)) {
    it(title, () => {
      const args = [...flags, '--require', './dist/register.cjs', `test/reliability/${script}`];
      const timeout = isLong ? 3_600_000 : 200_000;
      const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: root, encoding: 'utf8', timeout });
      assert.equal(status, 0, stdout + stderr);
      if (only) assert.match(stdout, /^ok /m);
      else assert.equal(stdout.match(/^ok /gm)?.length, lines, stdout);
      if (isLong) console.log(stdout);
    });
  }
});
