import assert from 'node:assert/strict';
import { readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../loader/project.js';
import { config, inConfigured, specs, withEnv } from './project.js';

const failing = (code) =>
  specs(`const may = (name) => { if (process.env.FAIL?.split(' ').includes(name)) throw new Error(name); }; ${code}`);

const FILES = {
  'specbean.config.ts': config("{ runOrder: 'failuresFirst', historyFile: 'kept/history.json' }"),
  'a.spec.ts': failing('@Spec class A { @Feature a() {} cleanupSpec() { may("teardown"); } }'),
  'b.spec.ts': failing('@Spec class B { @Feature b() {} @Where([{ n: 1 }, { n: 2 }]) rows({ n }) { may(`${n}`); } }'),
  'c.spec.ts': failing('@Spec @Stepwise class C { @Feature one() {} @Feature two() { may("two"); } }'),
};
const [A, B, ROWS, STEPS] = ['A a', 'B b', 'B rows [n: 1, #0], B rows [n: 2, #1]', 'C one, C two'];
const DECLARED = [A, B, ROWS, STEPS].join(', ');
const STORED = readFileSync(join(root, 'test/report/stored/history-1.json'), 'utf8');

const failuresIn = (folder) => JSON.parse(readFileSync(join(folder, 'kept/history.json'), 'utf8')).failures;

describe('failures first', () => {
  it('begins with the specs and features that failed, keeps the order of steps, and forgets what has passed', () => {
    inConfigured(FILES, ({ run, folder }) => {
      const order = (FAIL, ...args) => withEnv({ FAIL }, () => run(...args, '*.spec.ts')).titles.join(', ');
      assert.equal(order('2 two'), DECLARED);
      assert.equal(order('', '--grep', 'A a'), A);
      assert.equal(order('two'), [ROWS, B, STEPS, A].join(', '));
      assert.equal(order(''), [STEPS, A, B, ROWS].join(', '));
      assert.deepEqual([failuresIn(folder), readdirSync(join(folder, 'kept'))], [[], ['history.json']]);
    });
  });

  it('gathers the failures of all workers, starts their files first, and forgets a file that is gone', () => {
    // Each file waits until two have begun, so the third cannot be among them.
    const begins = `import { appendFileSync, readFileSync } from 'node:fs';
      export const mochaHooks = { async beforeAll() {
        this.timeout(0);
        appendFileSync('begun', this.test.parent.suites[0].title);
        while (readFileSync('begun').length < 2) await new Promise((resolve) => setTimeout(resolve, 10));
      } };`;
    inConfigured({ ...FILES, 'begins.mjs': begins }, ({ run, folder }) => {
      const parallel = ['--parallel', '--jobs', '2', '*.spec.ts'];
      withEnv({ FAIL: 'teardown two' }, () => run(...parallel));
      assert.deepEqual(failuresIn(folder), [
        { file: 'a.spec.ts', spec: 'A', features: [], teardown: true },
        { file: 'c.spec.ts', spec: 'C', features: ['two'], teardown: false },
      ]);
      withEnv({ FAIL: 'two' }, () => run('--require', './begins.mjs', ...parallel));
      assert.match(readFileSync(join(folder, 'begun'), 'utf8'), /^(AC|CA)B$/);
      rmSync(join(folder, 'c.spec.ts'));
      run('a.spec.ts');
      assert.deepEqual(failuresIn(folder), []);
    });
  });

  it('reads a history of version 1, from its usual place', () => {
    const files = {
      ...FILES,
      'specbean.config.ts': config("{ runOrder: 'failuresFirst' }"),
      'node_modules/.cache/specbean/history.json': STORED,
    };
    const { titles, printed } = inConfigured(files, ({ run }) => run('*.spec.ts'));
    assert.deepEqual([titles.join(', '), printed], [[ROWS, B, A, STEPS].join(', '), '']);
  });

  it('ignores a damaged history with one warning, and writes it anew', () => {
    const damaged = [
      [STORED.slice(0, 50), 'it is not JSON.', '--parallel', '--jobs', '2'],
      ['null', "its format is not 'specbean-history'."],
      [STORED.replace('1', '2'), 'it has version 2, and this release of specbean knows only 1.'],
      [STORED.replace('["rows"]', '7'), 'failures[0].features must be an array, but is 7.'],
    ];
    inConfigured({ ...FILES, 'kept/history.json': '' }, ({ run, folder }) => {
      for (const [text, cause, ...flags] of damaged) {
        writeFileSync(join(folder, 'kept/history.json'), text);
        const { status, printed } = run(...flags, '*.spec.ts');
        assert.equal(
          printed,
          `specbean: kept/history.json cannot be read: ${cause} This history is ignored, and will be written anew.`,
        );
        assert.deepEqual([status, failuresIn(folder)], [0, []]);
      }
    });
  });

  it('only warns where the history cannot be written', () => {
    const { status, printed } = inConfigured({ ...FILES, kept: 'a file' }, ({ run }) => run('a.spec.ts'));
    assert.match(
      printed,
      /^specbean: kept\/history\.json cannot be written: .*\. The next run will not know what failed\. Set historyFile to another place\.$/,
    );
    assert.equal(status, 0);
  });
});
