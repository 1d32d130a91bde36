import assert from 'node:assert/strict';
import { abandonBlocks, installRuntime } from '@specbean/core';
import { Mock, calls, openSession } from '@specbean/mock';

describe('a feature that is abandoned', () => {
  // This file's labels need a runtime on the workspace's sources, whose sessions are not the built package's.
  const key = Symbol.for('specbean.runtime');
  let built;
  before(() => {
    built = Object.getOwnPropertyDescriptor(globalThis, key);
    installRuntime();
  });
  after(() => built && Object.defineProperty(globalThis, key, built));

  it('hands over its cleanup: block, drops its interactions and enters no further block', async () => {
    const steps = [];
    let resume;
    abstract class Hanging {
      async hangs(mock) {
        given: 'a file';
        const file = 'open';
        when: await new Promise((resolve) => (resume = resolve));
        then: calls(0, mock).close();
        steps.push('then');
        cleanup: mock.close();
        steps.push(file);
      }
    }
    const session = openSession();
    const feature = Hanging.prototype.hangs(Mock());
    for (const cleanup of abandonBlocks(session)) await cleanup();
    resume();
    await assert.rejects(feature, /^SpecError: The feature went on after its iteration had ended\./);
    assert.deepEqual([steps, session.close()], [['open'], []]);
  });
});
