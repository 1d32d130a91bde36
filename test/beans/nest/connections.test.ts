import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';

describe('a Nest app with a request that is never answered', () => {
  it('closes, and lets the process end', () => {
    const register = createRequire(resolve('package.json')).resolve('specbean/register');
    const mocha = ['node_modules/mocha/bin/mocha.js', '--no-config', '--no-color', '--timeout', '20000'];
    const args = [...mocha, '--require', register, 'test/beans/nest/open-requests.ts'];
    const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8', timeout: 50_000 });
    const timedOut =
      "OpenSpec 'hangs': the feature timed out after 20 ms. Look for a promise that never settles, or raise the time limit.";
    assert.deepEqual(stdout.match(/(?<=Error: ).*/g), Array(7).fill(timedOut), stdout + stderr);
    assert.equal(status, 7);
  });
});
