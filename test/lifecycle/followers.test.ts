import assert from 'node:assert/strict';
import 'reflect-metadata';
import { Autowired, Context, Feature, Mock, Spec, Where, calls, defineDirective } from 'specbean';
import { tsyringe } from 'specbean/tsyringe';
import { container } from 'tsyringe';
import { failure, passes } from '../support/embedded.js';

class Mailer {
  send() {}
}

async function afterManyCallbacks(work) {
  for (let count = 0; count < 500; count++) await Promise.resolve();
  work();
}

describe('promise callbacks that a step leaves behind', () => {
  it('run before the next step, however long their chain', async () => {
    const log = [];
    const step = (name) => {
      log.push(name);
      void afterManyCallbacks(() => log.push(`after ${name}`));
    };
    await passes(() => {
      @Spec
      class ChainSpec {
        setup() {
          step('setup');
        }
        @Feature feature() {
          step('feature');
        }
        cleanup() {
          log.push('cleanup');
        }
      }
    });
    assert.deepEqual(log, ['setup', 'after setup', 'feature', 'after feature', 'cleanup']);
  });

  it("run before the feature in every iteration, if a bean's constructor or an initialiser has left a few", async () => {
    class Starting {
      isReady = false;
      constructor() {
        void Promise.resolve().then(() => (this.isReady = true));
      }
    }
    const outcomes = await passes(() => {
      @Spec
      @Context(tsyringe(() => container.createChildContainer().register(Starting, { useClass: Starting })))
      class StartingSpec {
        @Autowired(Starting) bean;
        own = new Starting();
        @Where([{ n: 1 }, { n: 2 }]) ready() {
          assert.deepEqual([this.bean.isReady, this.own.isReady], [true, true]);
        }
      }
    });
    assert.equal(outcomes.length, 2);
  });

  it('run before the next step if an interceptor has hung them on a step that ended at once', async () => {
    const log = [];
    const Following = defineDirective({
      visitSpec(spec) {
        for (const point of ['initializer', 'setup', 'cleanup'] as const) {
          spec.intercept(point, (invocation) => {
            if (point === 'setup') invocation.defer(() => log.push('deferred'));
            const step = invocation.proceed();
            void step.then(() => log.push(`after ${point}`));
            return step;
          });
        }
      },
    });
    await passes(() => {
      @Spec
      @Following
      class FollowedSpec {
        @Feature feature() {
          log.push('feature');
        }
      }
    });
    assert.deepEqual(log, ['after initializer', 'after setup', 'feature', 'after cleanup', 'deferred']);
  });

  it("still meet the iteration's mocks", async () => {
    const message = await failure(() => {
      @Spec
      class LateSpec {
        mailer = Mock(Mailer);
        @Feature 'sends nothing'() {
          calls(0, this.mailer).send();
          void afterManyCallbacks(() => this.mailer.send()).catch(() => {});
        }
      }
    });
    assert.match(message, /^Too many calls/);
  });
});
