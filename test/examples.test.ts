import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mochaBin, root } from './loader/project.js';

function node(...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd: root,
    encoding: 'utf8',
    timeout: 50_000,
  });
  assert.equal(status, 0, stdout + stderr);
  return stdout;
}

describe('the examples', () => {
  it('pass tsc --strict', () => assert.equal(node('node_modules/typescript/bin/tsc', '-p', 'examples'), ''));

  for (const [example, count] of Object.entries({ nest: 38, inversify: 2, tsyringe: 2, transactions: 5 })) {
    it(`${example} passes, and its process exits by itself`, () => {
      assert.match(
        node(mochaBin, '--no-color', `examples/${example}/test/**/*.spec.ts`),
        new RegExp(`\\b${count} passing`),
      );
    });
  }
});
