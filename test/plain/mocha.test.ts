import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { Container } from 'inversify';
import { calls, useContext } from 'specbean';
import { inversify } from 'specbean/inversify';
import { inProject, mochaBin } from '../loader/project.js';
import { failure, passes, run } from '../support/embedded.js';

class Clock {
  now(_zone?: string) {
    return 1;
  }
}

const summary = (outcomes) => outcomes.map(({ title, state, message }) => [title, state, message?.split('\n')[0]]);

describe('useContext under mocha', () => {
  let clock, definition;
  beforeEach(() => {
    const container = new Container();
    container.bind(Clock).toConstantValue(new Clock());
    clock = container.get(Clock);
    definition = inversify(container);
  });

  it('verifies before the afterEach hooks, in which stubs still answer', async () => {
    const answers = [];
    const message = await failure(() => {
      describe('block', () => {
        const beans = useContext(definition, { mocks: [Clock] });
        beforeEach(() => void calls(1, beans.get(Clock)).now().returns(7));
        afterEach(() => answers.push(beans.get(Clock).now()));
        it('calls too late', () => {});
      });
    });
    assert.match(message, /^Too few calls for:/);
    assert.deepEqual([...answers, clock.now()], [7, 1]);
  });

  it('fails the test for a call too many in an afterEach, and goes on', async () => {
    const outcomes = await run(() => {
      const beans = useContext(definition, { mocks: [Clock] });
      afterEach(
        () =>
          void Promise.resolve()
            .then(() => clock.now())
            .catch(() => {}),
      );
      it('forbids', () => void calls(0, beans.get(Clock)).now());
      it('allows', () => {});
    });
    assert.deepEqual(summary(outcomes), [
      ['forbids', 'passed', undefined],
      ['forbids', 'failed', 'Too many calls for:'],
      ['allows', 'passed', undefined],
    ]);
  });

  it('restores the beans after a hook of the user has failed', async () => {
    for (const hook of ['beforeEach', 'afterEach']) {
      const outcomes = await run(() => {
        describe('failing', () => {
          useContext(definition, { mocks: [Clock] });
          globalThis[hook](() => assert.fail('hook'));
          it('runs', () => {});
        });
        describe('next', () => it('is real', () => assert.equal(clock.now(), 1)));
      });
      assert.deepEqual(
        summary(outcomes.slice(-2)).map(([, state, message]) => [state, message]),
        [
          ['failed', 'hook'],
          ['passed', undefined],
        ],
      );
    }
  });

  it('keeps a test that timed out away from the next one', async () => {
    let late;
    const outcomes = await run(
      () => {
        const beans = useContext(definition, { mocks: [Clock] });
        let wake;
        it('hangs', () => (late = new Promise((resolve) => (wake = resolve)).then(() => clock.now())));
        it('next', async function () {
          this.timeout(0);
          calls(0, beans.get(Clock)).now();
          wake();
          await assert.rejects(late, /Clock.* was used by code that an earlier step left running/);
        });
      },
      { timeout: 30 },
    );
    assert.match(outcomes[0].message, /^Timeout of 30ms exceeded/);
    assert.deepEqual(summary(outcomes.slice(1)), [['next', 'passed', undefined]]);
  });

  it('does not count the boot against the time limit', async () => {
    const slow = inversify(() => sleep(400, new Container()));
    await passes(() => (useContext(slow), it('waits', () => {})), { timeout: 300 });
  });

  it('takes done callbacks, skips and retries', async () => {
    let tries = 0;
    const outcomes = await run(() => {
      const beans = useContext(definition, { mocks: [Clock] });
      it('done, met', (done) => {
        calls(1, beans.get(Clock)).now();
        setImmediate(() => done(clock.now()));
      });
      it('done, unmet', (done) => {
        calls(1, beans.get(Clock)).now();
        setImmediate(done);
      });
      it('done, failed', (done) => done(new Error('its own')));
      it('skips', function () {
        calls(1, beans.get(Clock)).now();
        this.skip();
      });
      it('retries', function () {
        this.retries(2);
        calls(1, beans.get(Clock)).now();
        if (++tries === 3) clock.now();
      });
    });
    assert.deepEqual(summary(outcomes), [
      ['done, met', 'passed', undefined],
      ['done, unmet', 'failed', 'Too few calls for:'],
      ['done, failed', 'failed', 'its own'],
      ['skips', 'skipped', undefined],
      ['retries', 'passed', undefined],
    ]);
  });

  it("adds a near miss to the test's own failure", async () => {
    const message = await failure(() => {
      const beans = useContext(definition, { mocks: [Clock] });
      it('misses', () => {
        calls(1, beans.get(Clock)).now('UTC').returns(7);
        assert.ok(clock.now('CET'), 'no time');
      });
    });
    assert.match(message, /^no time\n\nThis may be the cause\. Too few calls[^]*now\('CET'\)/);
  });

  it('takes a limit after calls that it does not name, or that were expected', async () => {
    await passes(() => {
      const beans = useContext(definition, { mocks: [Clock] });
      it('other arguments', () => {
        clock.now('UTC');
        calls(0, beans.get(Clock)).now('CET');
        clock.now('UTC');
      });
      it('expected', () => {
        calls(1, beans.get(Clock)).now();
        clock.now();
        calls(0, beans.get(Clock)).now();
        beans.get(Clock);
      });
    });
  });

  it('holds for one file only where it is outside any describe, and needs no loader', () => {
    const header = `const assert = require('node:assert'); const { container, clock } = require('./app.cjs');`;
    const files = {
      'app.cjs': `require('reflect-metadata');
        exports.container = require('tsyringe').container.register('CLOCK', { useValue: (exports.clock = { now: () => 1 }) });`,
      'a.spec.cjs': `${header}
        require('specbean').useContext(require('specbean/tsyringe').tsyringe(), { mocks: ['CLOCK'] });
        it('is mocked', () => assert.equal(clock.now(), undefined));`,
      'b.spec.cjs': `${header} it('is real', () => assert.equal(clock.now(), 1));`,
    };
    const { output } = inProject(files, ({ node }) => node(mochaBin, '--no-color', '--reporter', 'dot', '*.spec.cjs'));
    assert.match(output, /^[\s.․]*2 passing \(\w+\)\s*$/);
  });
});
