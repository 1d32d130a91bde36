import assert from 'node:assert/strict';
import { Mock, Spec, Stub, Where, calls } from 'specbean';
import { passes, run } from '../support/embedded.js';

class Mailer {
  send(_text: string) {}
  isUp(): boolean {
    return true;
  }
}

class Pager {
  isUp(): string {
    return 'yes';
  }
}

describe('a place in a spec that is reached again and again', () => {
  it('is named in each failure, apart from the place beside it', async () => {
    const outcomes = await run(() => {
      @Spec
      class AgainSpec {
        mailer = Mock(Mailer);
        @Where([{ sent: 'b' }, { sent: 'a' }, { sent: 'b' }, { sent: 'a' }])
        sends({ sent }) {
          when: this.mailer.send(sent);
          then: calls(1, this.mailer).send('a');
          calls(1, this.mailer).send('b');
        }
      }
    });
    const lines = outcomes.map(({ message }) => Number(/places\.test\.ts:(\d+)/.exec(message)[1]));
    assert.deepEqual(lines, [27, 28, 27, 28]);
  });

  it('makes stubs that answer by the type that each was given', async () => {
    await passes(() => {
      @Spec
      class TypesSpec {
        @Where([
          { type: Mailer, empty: false },
          { type: Pager, empty: '' },
        ])
        answers({ type, empty }) {
          expect: Stub<Mailer | Pager>(type).isUp() === empty;
          Stub<{ size(): number }>().size() === 0;
          Stub<{ size(): bigint }>().size() === 0n;
        }
      }
    });
  });
});
