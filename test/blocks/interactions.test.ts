import assert from 'node:assert/strict';
import { Mock, Spec, _, calls, captor, interaction, old, on, satisfying, thrown, verify } from 'specbean';
import { failure, passes, run } from '../support/embedded.js';

class Mailer {
  send(_to): any {}
  flush(): any {}
}

describe('interactions in then:', () => {
  it('are in force during their when: only, ahead of outer ones', async () => {
    await passes(() => {
      @Spec
      class ScopeSpec {
        mailer = Mock(Mailer);
        answers() {
          given: on(this.mailer).send(_).returns('outer');
          when: 'it is sent';
          const first = this.mailer.send('ann');
          then: first === 'inner';
          and: calls(1, this.mailer).send('ann').returns('inner');
          when: 'it is sent again';
          const second = this.mailer.send('ann');
          then: second === 'outer';
        }
      }
    });
  });

  it('may stand in loops, callbacks, braces and interaction()', async () => {
    await passes(() => {
      @Spec
      class LoopSpec {
        mailer = Mock(Mailer);
        expectMail(to) {
          calls(1, this.mailer).send(to);
        }
        sends() {
          const seen = captor();
          let next = 6;
          when: for (let to = 1; to <= 7; to++) this.mailer.send(to);
          next++;
          then: for (const to of [1, 2]) {
            const address = to;
            calls(1, this.mailer).send(address);
          }
          [3].forEach((to) => calls(1, this.mailer).send(to));
          interaction(() => this.expectMail(4));
          verify(this.mailer, (it) => {
            calls(1, it).send(5);
          });
          and: {
            calls(1, this.mailer).send(old(next));
            calls(1, this.mailer).send(seen);
            seen.value === 7;
          }
        }
      }
    });
  });

  it('are ordered between then: blocks, but not by and:', async () => {
    const outcomes = await run(() => {
      @Spec
      class OrderSpec {
        mailer = Mock(Mailer);
        'with and'() {
          when: this.mailer.flush();
          this.mailer.send(1);
          then: calls(1, this.mailer).send(1);
          and: calls(1, this.mailer).flush();
        }
        'in order'() {
          when: this.mailer.send(1);
          this.mailer.flush();
          then: calls(1, this.mailer).send(1);
          then: calls(1, this.mailer).flush();
        }
        'out of order'() {
          when: this.mailer.flush();
          this.mailer.send(1);
          then: for (const to of [1]) calls(1, this.mailer).send(to);
          then: calls(1, this.mailer).flush();
        }
      }
    });
    assert.deepEqual(
      outcomes.map(({ error }) => error?.name),
      [undefined, undefined, 'WrongOrderError'],
    );
  });

  it('are verified before the conditions, and an exception in when: hides no cause', async () => {
    const outcomes = await run(() => {
      @Spec
      class VerificationSpec {
        mailer = Mock(Mailer);
        'too few'() {
          when:;
          then: 'mail goes out';
          false;
          calls(1, this.mailer).send(1);
        }
        throws() {
          when: JSON.parse('');
          then: calls(1, this.mailer).send(1);
        }
      }
    });
    assert.match(
      outcomes[0].message,
      /^Too few calls for:\n\n {2}calls\(1, this\.mailer\)\.send\(1\)[^]*In the then: block "mail goes out"\.$/,
    );
    assert.equal(outcomes[1].message, 'Unexpected end of JSON input\n\nIn the when: block.');
  });

  it('report a call too many once, and thrown() does not take it', async () => {
    const message = await failure(() => {
      @Spec
      class TooManySpec {
        mailer = Mock(Mailer);
        sends() {
          when: this.mailer.send(1);
          then: calls(0, this.mailer).send(1);
          thrown();
        }
      }
    });
    assert.match(message, /^Too many calls for:[^]*one too many\n\nIn the when: block\.$/);
    assert.equal(message.split('Too many').length, 2);
  });

  it('take a satisfying() callback as conditions', async () => {
    const outcomes = await run(() => {
      @Spec
      class SatisfyingSpec {
        mailer = Mock(Mailer);
        sends(to) {
          this.mailer.send(to);
        }
        matches() {
          when: this.sends(4);
          // prettier-ignore
          then: calls(1, this.mailer).send(satisfying((n: number) => { n > 1; n > 3; }));
        }
        misses() {
          when: this.sends(2);
          // prettier-ignore
          then: calls(1, this.mailer).send(satisfying((n: number) => { n > 3; n > 1; }));
        }
      }
    });
    assert.equal(outcomes[0].state, 'passed');
    assert.match(outcomes[1].message, /argument 1: Condition not satisfied:\n\n +n > 3\n +\| \|\n +2 false\n/);
  });

  it('fail if they come too late, out of a helper that the transform cannot see', async () => {
    const message = await failure(() => {
      const [forbid] = [(mailer) => calls(0, mailer).send(_)];
      @Spec
      class LateSpec {
        mailer = Mock(Mailer);
        sends() {
          when: this.mailer.send(1);
          then: forbid(this.mailer);
        }
      }
    });
    assert.match(
      message,
      /^This gives an interaction, declared too late to count any call\. In a then: block write interaction/,
    );
  });
});
