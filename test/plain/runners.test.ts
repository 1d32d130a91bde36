import assert from 'node:assert/strict';
import { inProject, only } from '../runners/project.js';

const APP = `import 'reflect-metadata';
  import assert from 'node:assert/strict';
  import { setTimeout as sleep } from 'node:timers/promises';
  import { Container } from 'inversify';
  import { Mock, calls, on, useContext, useMocks } from 'specbean';
  import { inversify } from 'specbean/inversify';
  import { note } from '../src/events.js';
  class Clock { now(_zone?: string) { return 1; } }
  class Bell { ring() { return 'real'; } }
  const clock = new Clock();
  const app = inversify(() => {
    const container = new Container();
    container.bind(Clock).toConstantValue(clock).onDeactivation(() => note('closed'));
    container.bind(Bell).toSelf().inSingletonScope();
    container.get(Clock);
    return container;
  }, { swap: 'live' });`;

const COMMON = `
  describe('mocked', () => {
    const beans = useContext(app, { mocks: [Clock] });
    afterEach(() => void (beans.get(Clock).now('hook') === 9 && note('a stub answered in afterEach')));
    it('meets', () => { calls(1, beans.get(Clock)).now().returns(7); assert.equal(clock.now(), 7); });
    it('misses', () => void calls(1, beans.get(Clock)).now());
    it('is met only by the hook', () => void calls(1, beans.get(Clock)).now('hook').returns(9));
    it('swallows one too many', () => { calls(0, beans.get(Clock)).now(); try { clock.now(); } catch {} });
    it('nearly meets', () => { calls(1, beans.get(Clock)).now('UTC').returns(7); assert.ok(clock.now('CET'), 'no time'); });
    describe('nested', () => {
      useContext(app, { mocks: [Bell] });
      it('has both', () => assert.deepEqual([clock.now(), beans.get(Bell).ring()], [undefined, undefined]));
    });
    describe('after the nested', () => { it('has one', () => assert.equal(beans.get(Bell).ring(), 'real')); });
  });
  describe('with a default', () => {
    const beans = useContext(app, { mocks: [Clock] });
    beforeEach(() => { on(beans.get(Clock)).now.returns(5); clock.now(); });
    it('overrules it', () => { on(beans.get(Clock)).now('UTC').returns(6); assert.deepEqual([clock.now('UTC'), clock.now()], [6, 5]); });
    it('forbids what only the hook did', () => void calls(0, beans.get(Clock)).now);
    it('forbids in spite of it', () => { calls(0, beans.get(Clock)).now; clock.now(); });
    it('forbids too late', () => { clock.now(); calls(0, beans.get(Clock)).now; beans.get(Bell); });
  });
  describe('with no app', () => {
    useMocks();
    it('misses with its own mock', () => void calls(1, Mock(Bell)).ring());
  });
  describe('unknown', () => {
    useContext(app, { mocks: [class Clock {}] });
    it('cannot be set up', () => note('it ran'));
  });
  describe('bound by no child', () => {
    useContext(app, { mocks: ['NOTHING'] });
    it('fails as it ends', () => {});
  });
  describe('real', () => {
    it('is restored', () => assert.equal(clock.now(), 1));
    it('declares too late', () => void useContext(app, { mocks: [Clock] }));
  });`;

const overrunning = (declare) => `
  describe('overrunning', () => {
    const beans = useContext(app, { mocks: [Clock] });
    let wake, late;
    const hang = () => (late = new Promise((resolve) => (wake = resolve)).then(() => clock.now()));
    ${declare};
    it('is not disturbed', async () => {
      calls(0, beans.get(Clock)).now();
      wake();
      await assert.rejects(late, /an earlier step left running/);
    });
  });`;

const CONCURRENT = `describe('concurrent', () => {
    useContext(app, { mocks: [Clock] });
    it.concurrent('overlaps', () => sleep(20));
  });`;

const DONE = `describe('with done', () => {
    const beans = useContext(app, { mocks: [Clock] });
    it('misses by callback', (done) => { calls(1, beans.get(Clock)).now(); setImmediate(done); });
  });`;

const PASSING = ['overrules it', 'forbids what only the hook did', 'meets', 'has both', 'has one', 'is restored'];
const TOO_FEW = /Too few calls for:\n\n +calls\(1, beans\.get\(Clock\)\)\.now\(/;
const AT_ONCE = /useContext: 'overlaps' is a concurrent test, and an app's beans can be swapped for only one test/;
const FAILING = {
  misses: TOO_FEW,
  'forbids in spite of it': /Too many calls for:[^]*one too many/,
  'forbids too late':
    /It counts only later calls, and these were made before it:\n\n {2}1 × Clock\.now\(\)\n\nDeclare it before the action\./,
  'misses with its own mock': /Too few calls for:/,
  'is met only by the hook': TOO_FEW,
  'swallows one too many': /Too many calls for:/,
  'nearly meets': /no time/,
  'cannot be set up': /useContext, Clock in mocks: inversify\(.*\) does not provide Clock/,
  'fails as it ends': /useContext, 'NOTHING' in mocks: inversify\(.*\) does not provide 'NOTHING'/,
  'declares too late': /useContext: the tests are running already\. Call it in the body of a describe block\./,
};

const RUNNERS = {
  mocha: {
    code: DONE + overrunning(`it('hangs', hang).timeout(30)`),
    passing: ['is not disturbed'],
    failing: { hangs: /Timeout of 30ms/, 'misses by callback': TOO_FEW },
  },
  jest: {
    code: DONE + CONCURRENT + overrunning(`it('hangs', hang, 30)`),
    passing: ['is not disturbed'],
    failing: { hangs: /Exceeded timeout of 30 ms/, 'misses by callback': TOO_FEW, overlaps: AT_ONCE },
  },
  vitest: {
    imports: `import * as vitest from 'vitest'; const { afterEach, beforeEach, describe, it } = vitest;`,
    code: CONCURRENT + overrunning(`it('hangs', hang, 30)`),
    passing: ['is not disturbed'],
    failing: { hangs: /timed out in 30ms|STACK_TRACE_ERROR/, overlaps: AT_ONCE },
  },
  'node:test': {
    imports: `import { afterEach, beforeEach, describe, it } from 'node:test';`,
    code:
      DONE.replace('(done)', '(_test, done)') +
      overrunning(`it('hangs', { timeout: 30 }, () => Promise.all([hang(), sleep(200)]))`) +
      `describe('concurrent', { concurrency: 2 }, () => {
        useContext(app, { mocks: [Clock] });
        it('goes first', () => sleep(20));
        it('overlaps', () => note('it ran'));
      });
      describe('with subtests', () => {
        const beans = useContext(app, { mocks: [Clock] });
        it('has a subtest', (test) => {
          calls(1, beans.get(Clock)).now();
          return test.test('is the subtest', () => void clock.now());
        });
      });`,
    passing: ['is not disturbed', 'has a subtest', 'is the subtest'],
    failing: { hangs: /timed out after 30ms/, 'misses by callback': TOO_FEW, overlaps: AT_ONCE },
  },
};

describe('useContext under each runner', () => {
  for (const [runner, { imports = '', code, passing, failing }] of Object.entries<any>(RUNNERS)) {
    it(`verifies and restores after each test of ${runner}`, () => {
      const files = { ...only(), 'specs/plain.spec.ts': [imports, APP, COMMON, code].join('\n') };
      const { status, outcomes, events, output } = inProject(files, (project) => project.run(runner));
      // Whether the first of two concurrent tests fails too is up to the runner.
      const titles = (state) =>
        outcomes.flatMap((each) => (each.state === state && each.title !== 'goes first' ? each.title : []));
      const failures = Object.entries<RegExp>({ ...FAILING, ...failing });
      assert.deepEqual(new Set(titles('passed')), new Set([...PASSING, ...passing]));
      assert.deepEqual(new Set(titles('failed')), new Set(failures.map(([title]) => title)));
      for (const [title, message] of failures) {
        assert.match(outcomes.find((each) => each.title === title).message, message);
      }
      assert.match(output, /This may be the cause\. Too few calls/);
      assert.deepEqual(events, ['a stub answered in afterEach', 'closed']);
      assert.notEqual(status, 0);
    });
  }
});
