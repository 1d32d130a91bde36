import assert from 'node:assert/strict';
import { inProject } from './project.js';

const PASSING = [
  'answers by declared type',
  'changes the environment',
  'compares what Node makes with literals',
  'has the environment back',
  'has the metadata of an imported enum',
  'has the real gateway',
  'is a plain test',
  'knows the errors of Node',
  'passes after all that',
  'runs under fake timers',
  'skips row 1 as it runs',
  'swaps a bean behind a cycle',
  ...[1, 2, 3, 4, 5].map((n) => `takes step ${n}`),
  'the maximum of 1 and 3 is 3',
  'the maximum of 7 and 4 is 7',
];

const FAILING = {
  'draws a diagram':
    /Math\.max\(a, b\) === b\n {5}\| {3}\| {2}\| {2}\| {3}\|\n {5}7 {3}7 {2}4[^]*failures\.spec\.ts:21:13/,
  'fails twice': /2 !== 3[^]*Also failed, in cleanup\(\):\nError: The cleanup broke too\./,
  hangs: /FailuresSpec 'hangs': the feature timed out after 50 ms/,
  'hangs under fake timers': /timed out after 50 ms/,
  'leaves a rejection': /Rejected unseen\./,
  'misses a call': /calls\(1, send\)\('hello'\) {3}\(0 calls\)\n {4}at specs\/failures\.spec\.ts:33\n/,
  'shows a difference': /\.tags\[0\]: expected 'b', got 'a'/,
  'throws in a timer': /Thrown in a timer\.[^]*failures\.spec\.ts:50:/,
};

const LAZY_ROWS = ['reads rows lazily [n: 1, #0]', 'reads rows lazily [n: 2, #1]'];

/** `flags` turn on two workers, and whatever shuffles tests or runs them at once. */
const RUNNERS = {
  mocha: {
    flags: ['--parallel', '--jobs=2', '--timeout=60000'],
    lazy: LAZY_ROWS,
    imports: `import { mock } from 'node:test';`,
    timers: ['mock.timers.enable()', 'mock.timers.tick', 'mock.timers.reset()'],
  },
  vitest: {
    flags: ['--maxWorkers=2', '--testTimeout=60000', '--sequence.concurrent', '--sequence.shuffle.tests'],
    lazy: ['reads rows lazily'],
    imports: `import { describe, it, vi } from 'vitest';`,
    timers: ['vi.useFakeTimers()', 'vi.advanceTimersByTime', 'vi.useRealTimers()'],
  },
  jest: {
    flags: ['--maxWorkers=2', '--testTimeout=60000', '--randomize'],
    lazy: ['reads rows lazily'],
    imports: '',
    timers: ['jest.useFakeTimers()', 'jest.advanceTimersByTime', 'jest.useRealTimers()'],
  },
  'node:test': {
    flags: ['--test-concurrency=2'],
    lazy: ['reads rows lazily', ...LAZY_ROWS],
    imports: `import { describe, it, mock } from 'node:test';`,
    timers: ['mock.timers.enable()', 'mock.timers.tick', 'mock.timers.reset()'],
  },
};

const withRunnersApi = ({ imports, timers: [fake, advance, restore] }) => `${imports}
  import assert from 'node:assert';
  import { Spec, Timeout } from 'specbean';

  describe('beside specs', () => it('is a plain test', () => assert.equal(1 + 1, 2)));

  @Spec class TimersSpec {
    setupSpec() { ${fake}; }
    cleanupSpec() { ${restore}; }

    'runs under fake timers'() {
      given: 'a timer';
      let hasFired = false;
      setTimeout(() => (hasFired = true), 1_000_000);
      when: ${advance}(1_000_000);
      then: hasFired;
    }

    @Timeout(50)
    async 'hangs under fake timers'() {
      expect: await new Promise((resolve) => setTimeout(resolve, 1, true));
    }
  }`;

for (const [runner, traits] of Object.entries(RUNNERS)) {
  describe(`the same specs under ${runner}`, function () {
    this.timeout(180_000);
    let run;
    before(() => {
      const files = { 'specs/own-api.spec.ts': withRunnersApi(traits) };
      run = inProject(files, (project) => project.run(runner, traits.flags));
    });

    it('passes the features and rows that hold', () => {
      assert.deepEqual(run.titles('passed'), [...PASSING, ...traits.lazy].toSorted(), run.output);
      assert.deepEqual(
        run.events.filter((event) => event.startsWith('lazy')),
        ['lazy row 1', 'lazy row 2'],
      );
    });

    it("fails the others, each on its own test, with the message and the user's line", () => {
      assert.deepEqual(run.titles('failed'), Object.keys(FAILING));
      for (const [title, message] of Object.entries(FAILING)) {
        assert.match(run.outcomes.find((each) => each.title === title).message, message);
      }
      assert.notEqual(run.status, 0);
    });

    it('skips, also once a test runs, and with the reason where the runner has one', () => {
      const skipped = run.titles('skipped').filter((title) => title !== 'is excluded by the configuration');
      assert.deepEqual(skipped, ['is ignored', 'skips row 2 as it runs']);
      if (runner === 'vitest') assert.match(run.output, /is ignored.*\[not yet\]/);
      if (runner === 'node:test')
        assert.equal(run.outcomes.find(({ title }) => title === 'is ignored').reason, 'not yet');
    });

    it('ends each teardown before the next test', () => {
      assert.deepEqual(
        run.events.filter((event) => /^(cleanup|the last)/.test(event)),
        ['cleanup after two failures', 'cleanup after a hang', 'cleanup after a timer', 'the last feature'],
      );
    });

    it('closes each app, and exits by itself', () => {
      const count = (event) => run.events.filter((each) => each === event).length;
      assert.ok(count('boot') === 2 || (runner === 'mocha' && count('boot') === 1));
      assert.equal(count('close'), count('boot'));
      assert.notEqual(run.status, null);
    });

    it('logs the results of all workers', () => {
      assert.deepEqual(Object.fromEntries(run.log.specs.map(({ name, status }) => [name, status])), {
        BeansSpec: 'passed',
        FailuresSpec: 'failed',
        OrderSpec: 'passed',
        RealBeansSpec: 'passed',
        RealmSpec: 'passed',
        RowsSpec: 'passed',
        SkipsSpec: 'passed',
        TimersSpec: 'failed',
        TypedStubsSpec: 'passed',
      });
      assert.equal(run.log.specs.find(({ name }) => name === 'RowsSpec').file, 'specs/language.spec.ts');
      assert.equal(run.log.boots.length, run.events.filter((event) => event === 'boot').length);
      assert.deepEqual(run.log.errors, []);
    });
  });
}
