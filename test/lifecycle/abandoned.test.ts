import assert from 'node:assert/strict';
import { Feature, Mock, Shared, Spec, _, calls, defineDirective, on } from 'specbean';
import { inProject, tsconfig } from '../loader/project.js';
import { passes, run } from '../support/embedded.js';

class Clock {
  now(): number {
    return -1;
  }
}

/** A promise that a later feature settles, and that tells when those who waited have gone on. */
function gate() {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  return { opened, open: () => (open(), new Promise(setImmediate)) };
}

describe('a feature that timed out and runs on', () => {
  it("reaches neither the next one's mocks, nor its interactions, nor shared fields", async () => {
    const { opened, open } = gate();
    const refused = [];
    const outcomes = await run(
      () => {
        @Spec
        class SlowSpec {
          @Shared clock = Mock(Clock);
          @Shared count = 0;
          @Feature async slow() {
            await opened;
            for (const disturb of [
              () => this.clock.now(),
              () => on(this.clock).now().returns(1),
              () => calls(1, _),
              () => this.count++,
            ]) {
              assert.throws(disturb, (error: Error) => refused.push(error.message) > 0);
            }
          }
          @Feature async next() {
            calls(1, this.clock).now().returns(2);
            await open();
            assert.deepEqual([this.clock.now(), this.count], [2, 0]);
          }
        }
      },
      { timeout: 150 },
    );
    assert.deepEqual([outcomes.map(({ state }) => state), refused.length], [['failed', 'passed'], 4]);
    assert.equal(
      refused[0],
      'Mock(clock) was used by code that an earlier step left running when it failed. Mend that failure first.',
    );
  });

  it('is kept away also if it gave its promise without being async', async () => {
    const { opened, open } = gate();
    const refused = [];
    const disturb = async (clock) => {
      await opened;
      assert.throws(clock.now, (error: Error) => refused.push(error.message) > 0);
    };
    const clock = Mock(Clock);
    await run(
      () => {
        @Spec
        class SlowSpec {
          @Feature returning() {
            return disturb(clock);
          }
          @Feature arrow() {}
          @Feature bound() {}
          @Feature async next() {
            clock.now();
            await open();
          }
        }
        SlowSpec.prototype.arrow = () => disturb(clock);
        SlowSpec.prototype.bound = disturb.bind(undefined, clock);
      },
      { timeout: 100 },
    );
    const message = 'was used by code that an earlier step left running when it failed. Mend that failure first.';
    assert.deepEqual(refused, Array(3).fill(`Mock(Clock) ${message}`));
  });

  it('has its cleanup: block run before the next one starts', async () => {
    const log = [];
    await run(
      () => {
        @Spec
        class HangingSpec {
          async hangs() {
            given: log.push('given');
            when: await new Promise(() => {});
            then: log.length > 0;
            cleanup: log.push('cleanup:');
          }
          @Feature next() {
            log.push('next');
          }
        }
      },
      { timeout: 150 },
    );
    assert.deepEqual(log, ['given', 'cleanup:', 'next']);
  });

  it('fails no other test with the errors that escape from it', () => {
    const spec = `import { Feature, Spec } from 'specbean';
      let open, done;
      @Spec class SlowSpec {
        @Feature async slow() {
          await new Promise((resolve) => (open = resolve));
          void Promise.reject(new Error('late rejection'));
          setTimeout(() => { setTimeout(done); throw new Error('late throw'); });
        }
        @Feature next() { open(); return new Promise((resolve) => (done = resolve)); }
      }`;
    const { output } = inProject({ 'tsconfig.json': tsconfig(), 'a.spec.ts': spec }, ({ mocha }) =>
      mocha('--timeout', '500', 'a.spec.ts'),
    );
    assert.match(output, /✔ next[^]*1 passing[^]*1 failing[^]*the feature timed out/);
  });
});

describe('a feature without a time limit', () => {
  it('keeps the process alive while it waits, and no longer', () => {
    const spec = `import { Feature, Spec } from 'specbean';
      @Spec class PatientSpec {
        @Feature waits() { return new Promise((resolve) => setTimeout(resolve, 50).unref()); }
      }`;
    const { output, status } = inProject({ 'tsconfig.json': tsconfig(), 'a.spec.ts': spec }, ({ mocha }) =>
      mocha('--timeout', '0', 'a.spec.ts'),
    );
    assert.match(output, /1 passing/);
    assert.equal(status, 0);
  });
});

describe('a feature that is tried again without its fixtures', () => {
  it('starts with the interactions that setup left', async () => {
    const Again = defineDirective({
      visitFeature: (feature) =>
        feature.intercept('featureMethod', (invocation) => invocation.proceed().catch(() => invocation.proceed())),
    });
    let tries = 0;
    await passes(() => {
      @Spec
      class AgainSpec {
        clock = Mock(Clock);
        other = Mock(Clock);
        setup() {
          calls(1, this.clock).now().returns(1, 2);
        }
        @Again @Feature flaky() {
          assert.equal(this.clock.now(), 1);
          if (tries++ > 0) return;
          calls(1, this.other).now();
          this.clock.now();
        }
      }
    });
    assert.equal(tries, 2);
  });
});
