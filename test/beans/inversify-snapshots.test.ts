import 'reflect-metadata';
import assert from 'node:assert/strict';
import { Container, inject, injectable } from 'inversify';
import { Autowired, CONTAINER, Context, Feature, Spec, SpecBean, SpecSpy, Where, calls } from 'specbean';
import { inversify } from 'specbean/inversify';
import { passes } from '../support/embedded.js';

@injectable()
class Card {
  charge() {
    return 'real';
  }
}

@injectable()
class Till {
  constructor(@inject(Card) private readonly card: Card) {}
  pay() {
    return this.card.charge();
  }
}

describe("inversify's snapshot() and restore()", () => {
  for (const mode of ['boot', 'live', 'existing'] as const) {
    for (const defaultScope of ['Singleton', 'Transient'] as const) {
      it(`${mode}, ${defaultScope}: keep a mock and a spy in force, and the real bean afterwards`, () => {
        function shop() {
          const container = new Container({ defaultScope });
          container.bind(Card).toSelf();
          container.bind(Till).toSelf();
          return container;
        }
        @Context(mode === 'existing' ? inversify(shop()) : inversify(shop, { swap: mode }))
        abstract class Base {
          @Autowired(CONTAINER) container;
          setup() {
            this.container.snapshot();
          }
          cleanup() {
            this.container.restore();
          }
        }
        return passes(() => {
          for (const Double of [SpecBean, SpecSpy]) {
            @Spec
            class DoubledSpec extends Base {
              @Double(Card) card;
              @Where([{ answer: 'one' }, { answer: 'two' }]) works({ answer }) {
                calls(2, this.card).charge().returns(answer);
                this.container.snapshot();
                assert.equal(this.container.get(Till).pay(), answer);
                this.container.restore();
                assert.equal(this.container.get(Till).pay(), answer);
              }
            }
          }
          @Spec
          class RealSpec extends Base {
            @Feature works() {
              assert.equal(this.container.get(Till).pay(), 'real');
            }
          }
        });
      });
    }
  }
});
