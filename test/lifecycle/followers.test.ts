import assert from 'node:assert/strict';
import { Feature, Mock, Spec, calls } from 'specbean';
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
