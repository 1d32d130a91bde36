import assert from 'node:assert/strict';
import { existsSync, linkSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readRunLog, renderReport } from 'specbean';
import { config, inConfigured, specs } from '../config/project.js';
import { inProject, mochaBin } from '../loader/project.js';
import { OUTCOMES } from './outcomes.js';
import { PARALLEL, SHOP, STORED_LOG, recorded } from './recorded.js';

const PASSING = specs('@Spec class Passing { @Feature works() {} }');
const firstLine = ({ message }) => message.split('\n')[0];

/** One line for a spec, feature or row. */
function lineOf({ name, status, reason, error, attempts, earlierErrors }) {
  const tries = attempts && `${attempts} attempts`;
  const earlier = earlierErrors && `after ${earlierErrors.map(firstLine).join(', ')}`;
  return [`${name} ${status}`, reason, error && firstLine(error), tries, earlier].filter(Boolean).join(' | ');
}

function outlineOf(log) {
  const rowsOf = ({ rows = [], omittedRows }: any) => (omittedRows ? [] : rows.map((row) => `    ${lineOf(row)}`));
  const featureOf = (feature) => [`  ${lineOf(feature)}`, ...rowsOf(feature)];
  return log.specs.flatMap((spec) => [lineOf(spec), ...spec.features.flatMap(featureOf)]);
}

/** Every key of `stored` must be in `now` too, which may have more. Times and the wording of errors may differ. */
function assertHolds(now, stored, path = 'log') {
  if (/\.(start|end|duration|stack|message)$/.test(path)) return assert.equal(typeof now, typeof stored, path);
  if (typeof stored !== 'object') return assert.equal(now, stored, path);
  if (Array.isArray(stored)) assert.equal(now.length, stored.length, path);
  for (const key of Object.keys(stored)) assertHolds(now[key], stored[key], `${path}.${key}`);
}

describe('the run log', () => {
  it('is not written unless it is asked for', () => {
    inConfigured({ 'specbean.config.ts': config('{}'), 'a.spec.ts': PASSING }, ({ run, node }) => {
      const files = () => node('-p', "String(['.', 'node_modules'].map((each) => fs.readdirSync(each)))").output;
      const before = files();
      assert.equal(run('a.spec.ts').status, 0);
      assert.equal(files().replace('.cache,', ''), before);
    });
  });

  it('holds all that version 1 did: titles, narratives, blocks, rows, issues, results, beans and boots', () => {
    const { log, written } = recorded(SHOP);
    assertHolds(log, JSON.parse(readFileSync(STORED_LOG, 'utf8')));
    assert.deepEqual(written, ['index.html', 'run.json']);
    const [{ duration }] = log.boots;
    assert.ok(duration > 0 && duration <= log.specs[0].duration && log.start < log.end);
    assert.match(log.specs[2].features[0].rows[2].error.stack, /\n {4}at .* \(shipping\.spec\.ts:20:5\)$/);
  });

  for (const [mode, flags] of Object.entries({ 'in one process': [], 'in parallel': PARALLEL })) {
    it(`has every outcome, ${mode}`, () => {
      const { log, status } = recorded(OUTCOMES, '--retries', '1', ...flags);
      const twice = (message) => `${message} | 2 attempts | after ${message}`;
      assert.deepEqual(outlineOf(log), [
        'Attempts passed',
        '  retried passed | 3 attempts | after try 1, try 2',
        '  rerun #n passed',
        '    rerun 1 passed',
        '    rerun 2 passed | 2 attempts | after run 1',
        'Repeated passed',
        '  holds passed',
        '    holds passed | 600 attempts',
        '    holds passed | 600 attempts',
        'Rows failed',
        '  lazy #n failed',
        '    lazy 1 passed',
        `    lazy 2 failed | ${twice('Condition not satisfied:')}`,
        "  broken #n failed | Rows 'broken #n': its data failed after 1 row: lost",
        '    broken 1 passed',
        `  rolled failed | ${twice('Condition not satisfied:')}`,
        `  empty failed | ${twice("Rows 'empty': its data has no rows, so nothing would be tested. Give it at least one.")}`,
        'Ignored skipped | later',
        '  rows skipped | later',
        'Pending passed',
        '  row #n passed',
        '    row 1 passed',
        '    row 2 skipped | Pending: soon',
        '  late skipped | not here',
        'Teardown failed | dirty',
        '  passes passed',
        'Cleanup failed',
        `  runs failed | ${twice('left')}`,
        'Setup failed',
        `  one failed | ${twice('unready')}`,
        `  two failed | ${twice('unready')}`,
        'Down failed',
        `  boots failed | ${twice('Down: down failed to boot: refused')}`,
        'AlsoDown failed',
        `  boots failed | ${twice('AlsoDown: down failed to boot: refused')}`,
      ]);
      const { rows, omittedRows, rolledUp } = log.specs[2].features[2];
      assert.deepEqual(
        [rolledUp, rows.length, rows.at(-1).data, rows.at(-1).status, omittedRows],
        [true, 1001, { n: '1003' }, 'failed', { passed: 2, failed: 0, skipped: 0 }],
      );
      assert.deepEqual(
        log.boots.map(({ context, specs: users, error }) => [
          context,
          users.map(({ name }) => name),
          error?.errors.map(firstLine),
        ]),
        [
          ['sticky', ['Teardown'], undefined],
          ['down', ['Down', 'AlsoDown'], ['no host']],
        ],
      );
      assert.deepEqual(log.errors.map(firstLine), ['sticky failed to close: stuck']);
      assert.equal(status, 11);
    });

    it(`tells of a hook that kept specs from running, ${mode}`, () => {
      const hooked = `${PASSING}; describe('plain', () => { before(() => { throw new Error('unseeded'); }); it('a', () => {}); });`;
      const { log } = recorded({ 'a.spec.ts': hooked }, ...flags);
      assert.deepEqual([log.specs.length, log.errors.map(firstLine)], [1, ['unseeded']]);
    });
  }

  it("is written, and the apps are closed, although a root hook of the user's fails at the end", () => {
    const spec = specs(`after(() => { throw new Error('undropped'); });
      const app = defineContext({ name: 'app', open: () => ({ tokens: () => [], close: () => console.log('closed') }) });
      @Spec @Context(app) class A { @Feature a() {} }`);
    for (const flags of [[], PARALLEL]) {
      const { log, output } = recorded({ 'a.spec.ts': spec }, ...flags);
      assert.deepEqual([outlineOf(log), log.errors.map(firstLine)], [['A passed', '  a passed'], ['undropped']]);
      assert.match(output, /^closed$/m);
    }
  });

  it('blames no spec for a boot that plain tests caused', () => {
    const spec = specs(`import { useContext } from 'specbean';
      const app = defineContext({ name: 'app', open: () => ({ tokens: () => [] }) });
      describe('plain', () => { useContext(app); it('boots', () => {}); });
      @Spec @Context(app) class A { @Feature a() {} }`);
    const { log, page } = recorded({ 'a.spec.ts': spec });
    assert.deepEqual(
      log.boots.map(({ specs: users }) => users.map(({ name }) => name)),
      [['useContext', 'A']],
    );
    assert.match(page, /<td>useContext in a\.spec\.ts<\/td>/);
  });

  it('tells of a file that did not load in a worker and of a worker that died, beside the other results', () => {
    const files = {
      'a.spec.ts': "throw new Error('cannot load');",
      'b.spec.ts': PASSING,
      'c.spec.ts': specs("@Spec class Dies { @Feature exits() { process.kill(process.pid, 'SIGKILL'); } }"),
    };
    const { log, page } = recorded(files, ...PARALLEL);
    assert.deepEqual(outlineOf(log), ['Passing passed', '  works passed']);
    assert.equal(log.errors.length, 2);
    assert.match(log.errors[0].stack, /^Error: cannot load\n.*a\.spec\.ts:1:7/);
    assert.match(log.errors[1].message, /Workerpool Worker terminated Unexpectedly/);
    assert.match(page, /<b>2<\/b> failed/);
  });

  it('never leaves an earlier run to pass for one that was cut short', () => {
    const earlier = { 'out/run.json': readFileSync(STORED_LOG), 'out/index.html': 'The kettle shop' };
    const exited = (code) =>
      `The process exited with code ${code} before the run had ended, as when a file fails to load. ` +
      "The cause is in mocha's output.";
    const unloaded = recorded({ ...earlier, 'a.spec.ts': 'const = 1;' });
    assert.deepEqual([unloaded.log.specs, unloaded.log.errors.map(firstLine)], [[], [exited(1)]]);
    assert.doesNotMatch(unloaded.page, /kettle/);
    const { log } = recorded({
      'a.spec.ts': specs('@Spec class Exits { @Feature first() {} @Feature second() { process.exit(3); } }'),
    });
    assert.deepEqual(
      [outlineOf(log), log.errors.map(firstLine)],
      [['Exits failed', '  first passed', '  second failed | It had not ended when the run did.'], [exited(3)]],
    );
  });

  it('names and links issues by the prefixes', () => {
    const { log } = recorded({
      'specbean.config.ts': config(`{ report: { log: 'out/run.json', page: 'out/index.html',
        issueNamePrefix: 'Bug ', issueUrlPrefix: 'https://bugs.example/?id=' } }`),
      'a.spec.ts': specs("@Spec @Issue('#7', 'A 1&2', 'https://other.example/issues/9/') class A { @Feature a() {} }"),
    });
    assert.deepEqual(log.specs[0].issues, [
      { name: 'Bug #7', url: 'https://bugs.example/?id=7' },
      { name: 'Bug A 1&2', url: 'https://bugs.example/?id=A%201%262' },
      { name: 'Bug 9', url: 'https://other.example/issues/9/' },
    ]);
  });

  it('is written without the loader too, by putting a whole new file in its place', () => {
    const files = {
      'specbean.config.cjs': "module.exports = { report: { log: 'run.json' } };",
      'run.json': 'earlier',
      'a.cjs': `const { Feature, Spec } = require('specbean');
        class A { a() {} }
        Feature(A.prototype, 'a', Object.getOwnPropertyDescriptor(A.prototype, 'a'));
        Spec(A);`,
    };
    inProject(files, ({ folder, node }) => {
      linkSync(join(folder, 'run.json'), join(folder, 'open.json'));
      assert.equal(node(mochaBin, 'a.cjs').status, 0);
      assert.deepEqual(outlineOf(readRunLog(join(folder, 'run.json'))), ['A passed', '  a passed']);
      assert.equal(readFileSync(join(folder, 'open.json'), 'utf8'), 'earlier');
      assert.match(
        node(mochaBin, ...PARALLEL, 'a.cjs').output,
        /need the results of all workers, and nothing gathers them\. Run mocha --parallel with --require specbean\/register\./,
      );
    });
  });

  for (const [mode, flags] of Object.entries({ 'in one process': [], 'in parallel': PARALLEL })) {
    it(`fails the run if it cannot be written, ${mode}`, () => {
      const files = { 'specbean.config.ts': config("{ report: { log: 'a.spec.ts/run.json' } }"), 'a.spec.ts': PASSING };
      inConfigured(files, ({ mocha, folder }) => {
        const { status, output } = mocha(...flags, 'a.spec.ts');
        assert.match(output, /(SpecError|specbean): a\.spec\.ts\/run\.json cannot be written: E/);
        assert.deepEqual([status, existsSync(join(folder, 'a.spec.ts'))], [1, true]);
      });
    });
  }
});

describe('readRunLog', () => {
  const stored = readFileSync(STORED_LOG, 'utf8');

  it('opens version 1, of which a page can be made', () => {
    const log = readRunLog(STORED_LOG);
    assert.deepEqual(log, JSON.parse(stored));
    assert.match(renderReport(log), /<h1>The kettle shop<\/h1>[^]*<b>4<\/b> passed[^]*Paying for a cart/);
  });

  it('merges logs, and lets keys pass that a later release has added', () => {
    const first = JSON.parse(stored);
    const later = { ...first, end: '2030-01-01T00:00:00.000Z', specs: [{ ...first.specs[0], file: 'a.ts', more: 1 }] };
    const log = inProject({ 'b.json': later }, ({ folder }) => readRunLog(STORED_LOG, join(folder, 'b.json')));
    assert.deepEqual(
      [log.start, log.end, log.boots.length, log.specs.map(({ file }) => file)],
      [first.start, later.end, 4, ['a.ts', 'checkout.spec.ts', 'checkout.spec.ts', 'shipping.spec.ts']],
    );
  });

  it('says what is wrong with a file', () => {
    const causes = [
      [stored.slice(0, 99), 'it is not JSON.'],
      ['{}', "its format is not 'specbean-run-log'."],
      [stored.replace('"version": 1', '"version": 2'), 'it has version 2, and this release of specbean knows only 1.'],
      [stored.replace('"passed"', '"won"'), "specs[0].status must be 'passed' or 'failed' or 'skipped', but is 'won'."],
    ];
    for (const [text, cause] of causes) {
      const isTold = ({ message }) => message.endsWith(`run.json cannot be read: ${cause}`);
      inProject({ 'run.json': text }, ({ folder }) =>
        assert.throws(() => readRunLog(join(folder, 'run.json')), isTold),
      );
    }
    assert.throws(readRunLog, { message: 'readRunLog got no file. Give it the path of at least one run log.' });
  });
});
