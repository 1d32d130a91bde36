import assert from 'node:assert/strict';
import { root } from '../loader/project.js';
import { config, inConfigured, specs } from './project.js';

const QUOTE = 'the child said:\n    at a (node:internal/a:1:1)\n    at b (node:internal/b:2:2)\n    at least twice';

const FILES = {
  'node_modules/library/index.js': "exports.fail = () => { throw new Error('inside'); };",
  'a.spec.ts': specs(`import { fail } from 'library';
    @Spec class ASpec {
      @Feature deep() { [1].forEach(() => fail()); }
      @Feature caused() { try { fail(); } catch (cause) { throw new Error('outer', { cause }); } }
      @Feature frozen() { throw Object.freeze(new Error('cold')); }
      @Feature quoting() { throw new Error(${JSON.stringify(QUOTE)}); }
      twice() { expect: 1 > 2;
        cleanup: fail(); }
    }`),
};

const placesIn = (stack) => stack.match(/(?<=^ +at .*)[\w.]+\.[cjt]+s:\d+|(?<=^ +at )Array\.forEach/gm);

describe('stack traces', () => {
  it("keep the frames of the user and of libraries, the message and the cause, and lose specbean's", () => {
    inConfigured(FILES, ({ run, mocha }) => {
      const { stacks } = run('a.spec.ts');
      assert.deepEqual(placesIn(stacks.deep), ['index.js:1', 'a.spec.ts:3', 'Array.forEach', 'a.spec.ts:3']);
      assert.deepEqual(placesIn(stacks.frozen), ['a.spec.ts:5']);
      assert.ok(stacks.quoting.startsWith(`Error: ${QUOTE}\n`), stacks.quoting);
      assert.deepEqual([...new Set(placesIn(stacks.twice))], ['a.spec.ts:7', 'index.js:1', 'a.spec.ts:8']);
      const { output } = mocha('--grep', 'caused', 'a.spec.ts');
      assert.match(output, /Error: outer[^]*Caused by: Error: inside/);
      assert.deepEqual(placesIn(output), ['a.spec.ts:4', 'index.js:1', 'a.spec.ts:4']);
    });
  });

  it("are whole with filterStackTraces: false, and with mocha's --full-trace", () => {
    const off = { ...FILES, 'specbean.config.ts': config('{ filterStackTraces: false }') };
    for (const { stacks } of [
      inConfigured(off, ({ run }) => run('a.spec.ts')),
      inConfigured(FILES, ({ run }) => run('--full-trace', 'a.spec.ts')),
    ]) {
      assert.ok(stacks.deep.includes(`${root}dist/`), stacks.deep);
    }
  });
});
