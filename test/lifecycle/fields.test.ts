import assert from 'node:assert/strict';
import { AutoAttach, AutoCleanup, Feature, Mock, Shared, Spec, Stub, calls, detached, on } from 'specbean';
import { failure, passes, run } from '../support/embedded.js';

class Clock {
  now(): number {
    return -1;
  }
}

describe('@Shared', () => {
  it('is evaluated once, keeps assignments, and is seen by other initialisers', async () => {
    const seen = [];
    await passes(() => {
      @Spec
      class CounterSpec {
        @Shared count = seen.push('made');
        @Shared twice = this.count * 2;
        @Shared(() => 'by function') given!: string;
        @Shared assigned!: string;
        label = `${this.count} ${this.twice} ${this.given} ${this.assigned}`;
        setupSpec() {
          this.assigned = 'in setupSpec';
        }
        @Feature one() {
          seen.push(this.label);
          this.count++;
        }
        @Feature two() {
          seen.push(this.label);
        }
        cleanupSpec() {
          seen.push(this.count);
        }
      }
    });
    assert.deepEqual(seen, ['made', '1 2 by function in setupSpec', '2 2 by function in setupSpec', 2]);
  });

  it('gives each subclass values of its own', async () => {
    const lists = [];
    await passes(() => {
      abstract class Base {
        @Shared list = [];
        @Feature notes() {
          lists.push(this.list);
        }
      }
      @Spec
      class FirstSpec extends Base {}
      @Spec
      class SecondSpec extends Base {}
    });
    assert.equal(new Set(lists).size, 2);
  });

  it('refuses another field in setupSpec, where its value would be lost', async () => {
    const message = await failure(() => {
      @Spec
      class LostSpec {
        url = '';
        setupSpec() {
          this.url = 'lost';
        }
        @Feature works() {}
      }
    });
    assert.equal(
      message,
      'LostSpec: this.url is not shared, so setupSpec(), cleanupSpec() and @Shared initialisers cannot use it. Decorate the field with @Shared, or use it in setup().',
    );
  });

  it('attaches a shared mock afresh to each iteration', async () => {
    await passes(() => {
      @Spec
      class SharedMockSpec {
        @Shared clock = Mock(Clock, (clock) => calls(1, clock).now().returns(1));
        @Feature one() {
          assert.equal(this.clock.now(), 1);
        }
        @Feature two() {
          assert.equal(this.clock.now(), 1);
        }
      }
    });
  });
});

describe('@AutoCleanup', () => {
  it('calls the first method that the value has, or the one named, and skips null', async () => {
    const log = [];
    const method = (name) => () => void log.push(name);
    await passes(() => {
      @Spec
      class ClosingSpec {
        @AutoCleanup a = {
          [Symbol.asyncDispose]: method('asyncDispose'),
          [Symbol.dispose]: method('no'),
          close: method('no'),
        };
        @AutoCleanup b = { [Symbol.dispose]: method('dispose'), close: method('no') };
        @AutoCleanup('stop') c = { stop: method('stop'), close: method('no') };
        @AutoCleanup({ method: 'end', quiet: true }) d = { end: () => Promise.reject(log.push('end')) };
        @AutoCleanup e = null;
        @AutoCleanup late;
        @Feature works() {
          this.late = { close: method('late') };
        }
      }
    });
    assert.deepEqual(log, ['late', 'end', 'stop', 'dispose', 'asyncDispose']);
  });

  it('fails on a value that it cannot close, even when quiet', async () => {
    const message = await failure(() => {
      @Spec
      class OpenSpec {
        @AutoCleanup({ quiet: true }) server = { stop() {} };
        @Feature works() {}
      }
    });
    assert.equal(
      message,
      "OpenSpec.server: @AutoCleanup found no Symbol.asyncDispose, Symbol.dispose or close on its value. Name the method: @AutoCleanup('stop').",
    );
  });
});

describe('mocks in a spec', () => {
  it('verifies after the feature, and lets stubs answer in cleanup', async () => {
    const answers = [];
    const message = await failure(() => {
      @Spec
      class UnmetSpec {
        clock = Mock(Clock);
        @AutoCleanup timer = { close: () => answers.push(this.other.now()) };
        other = Stub(Clock, (clock) => on(clock).now().returns(7));
        cleanup() {
          answers.push(this.other.now(), this.clock.now());
        }
        @Feature unmet() {
          calls(1, this.clock).now();
        }
      }
    });
    assert.match(message, /Too few calls[^]*calls\(1, this\.clock\)\.now\(\)/);
    assert.deepEqual(answers, [7, undefined, 7]);
  });

  it('tells of a call that just missed its interaction, when the app then fails on the default answer', async () => {
    const message = await failure(() => {
      @Spec
      class MissSpec {
        prices = Mock<{ of(sku: string): { cents: number } }>();
        totals() {
          when: String(this.prices.of('teapot').cents);
          then: calls(1, this.prices).of('kettle').returns({ cents: 1 });
        }
      }
    });
    assert.match(
      message,
      /^Cannot read properties of undefined[^]*This may be the cause\. Too few calls for:\s+calls\(1, this\.prices\)\.of\('kettle'\)[^]*1 × prices\.of\('teapot'\)/,
    );
  });

  it('fails on too many calls that cleanup makes and swallows', async () => {
    const message = await failure(() => {
      @Spec
      class LateSpec {
        clock = Mock(Clock);
        cleanup() {
          assert.throws(() => this.clock.now());
        }
        @Feature never() {
          calls(0, this.clock).now();
        }
      }
    });
    assert.match(message, /Too many calls/);
  });

  it('attaches an @AutoAttach field for each iteration, and detaches it afterwards', async () => {
    const clock = detached.Mock(Clock);
    const outcomes = await run(() => {
      @Spec
      class AttachingSpec {
        @AutoAttach clock = clock;
        @Feature one() {
          on(clock).now().returns(3);
          assert.equal(clock.now(), 3);
        }
        @Feature two() {
          assert.equal(clock.now(), undefined);
          calls(1, clock).now();
        }
      }
    });
    assert.deepEqual(
      outcomes.map(({ state }) => state),
      ['passed', 'failed'],
    );
    assert.equal(clock.now(), undefined);
  });

  it('refuses @AutoAttach on a field that holds no mock', async () => {
    const message = await failure(() => {
      @Spec
      class RealSpec {
        @AutoAttach clock = new Clock();
        @Feature works() {}
      }
    });
    assert.equal(
      message,
      'RealSpec.clock: @AutoAttach needs a mock in the field before setup(). Initialise it with a detached.Mock(…).',
    );
  });
});
