import assert from 'node:assert/strict';
import { Inject, Injectable, Scope } from '@nestjs/common';
import { Container } from 'inversify';
import { Autowired, CONTAINER, Context, Feature, Spec, SpecBean, Stub, calls, isMock, on, useContext } from 'specbean';
import { inversify } from 'specbean/inversify';
import { nest } from 'specbean/nest';
import { onEach } from '../beans/contract/containers.js';
import { shop } from '../beans/contract/shop.js';
import { failure, passes, run } from '../support/embedded.js';

describe('useContext on the containers', () => {
  onEach(['boot', 'live', 'existing'], ({ define, get, mode }) => {
    it('gives each test a new mock, and the real bean back', async () => {
      const { Gateway, Checkout, registrations } = shop();
      const app = await define(registrations);
      await passes(() => {
        describe('mocked', () => {
          const beans = useContext(app.definition, { mocks: [Gateway] });
          it('stubs', async () => {
            calls(1, beans.get(Gateway)).charge(5).returns('mock');
            assert.equal(beans.get(Checkout).pay(5), 'mock');
            assert.equal(await get(beans.get(CONTAINER), Checkout), await beans.resolve(Checkout));
          });
          it('starts afresh', () => assert.equal(beans.get(Checkout).pay(5), undefined));
        });
        describe('real', () => {
          const beans = useContext(app.definition);
          it('pays', () => assert.equal(beans.get(Checkout).pay(), 'real'));
        });
      });
      assert.equal(app.boots, mode === 'boot' ? 2 : 1);
    });

    it('spies and stubs', async () => {
      const { Gateway, Checkout, registrations } = shop();
      const { definition } = await define(registrations);
      await passes(() => {
        describe('spied', () => {
          const beans = useContext(definition, { spies: [Gateway] });
          it('counts', () => {
            calls(1, beans.get(Gateway)).receipt();
            assert.equal(beans.get(Checkout).pay(), 'real');
          });
        });
        describe('stubbed', () => {
          const beans = useContext(definition, { stubs: [Gateway] });
          it('answers', () => {
            on(beans.get(Gateway)).charge(1).returns('stub');
            assert.equal(beans.get(Checkout).pay(), 'stub');
          });
        });
      });
    });

    it('fails the test with an unmet interaction, and runs the others', async () => {
      const { Gateway, Checkout, registrations } = shop();
      const { definition } = await define(registrations);
      const outcomes = await run(() => {
        const beans = useContext(definition, { mocks: [Gateway] });
        it('unmet', () => void calls(1, beans.get(Gateway)).charge(5));
        it('next', () => assert.equal(beans.get(Checkout).pay(), undefined));
      });
      assert.deepEqual(
        outcomes.map(({ state }) => state),
        ['failed', 'passed'],
      );
      assert.match(outcomes[0].message, /^Too few calls for:\n\n.*calls\(1, beans\.get\(Gateway\)\)\.charge\(5\)/);
    });

    it('shares its app with a spec class', async () => {
      const { Gateway, Checkout, registrations } = shop();
      const app = await define(registrations);
      await passes(() => {
        describe('plain', () => {
          const beans = useContext(app.definition, { mocks: [Gateway] });
          it('mocks', () => assert.equal(beans.get(Checkout).pay(), undefined));
        });
        @Spec
        @Context(app.definition)
        class ClassSpec {
          @SpecBean(Gateway) gateway;
          @Autowired(Checkout) checkout;
          @Feature mocks() {
            assert.equal(this.checkout.pay(), undefined);
          }
        }
      });
      assert.equal(app.boots, 1);
    });

    it('lets an inner block add to and overrule the outer one, also for the outer hooks', async () => {
      const { Gateway, Checkout, registrations } = shop();
      const { definition } = await define([...registrations, { token: 'CLOCK', value: { now: () => 1 } }]);
      const seen = [];
      await passes(() => {
        describe('outer', () => {
          const beans = useContext(definition, { mocks: [Gateway] });
          beforeEach(() => seen.push([beans.get(Checkout).pay(), beans.get<any>('CLOCK').now()]));
          it('mocks one', () => assert.ok(isMock(beans.get(Gateway))));
          describe('adding', () => {
            const inner = useContext(definition, { mocks: [{ token: 'CLOCK', use: () => ({ now: () => 2 }) }] });
            it('mocks both', () => assert.equal(inner.get(Gateway), beans.get(Gateway)));
          });
          describe('overruling', () => {
            useContext(definition, { spies: [Gateway] });
            it('spies', () => assert.equal(beans.get(Gateway).charged, 1));
          });
        });
      });
      assert.deepEqual(seen, [
        [undefined, 1],
        [undefined, 2],
        ['real', 1],
      ]);
    });

    it('fails each test for a token that the app does not know', async () => {
      const { definition, label } = await define(shop().registrations);
      const outcomes = await run(() => {
        useContext(definition, { mocks: ['Gatewy'] });
        it('one', () => assert.fail('ran'));
        it('two', (done) => done(new Error('ran')));
      });
      const message =
        `useContext, 'Gatewy' in mocks: ${label} does not provide 'Gatewy'. Near ones: Gateway. ` +
        'Nothing asks for it either. Correct the token, or pass { add: true }.';
      assert.deepEqual(
        outcomes.map((each) => each.message),
        [message, message],
      );
      assert.match(outcomes[0].error.stack, /\n +at .*containers\.test\.ts/);
    });
  });

  it('answers a boot from what use() gives', async () => {
    class Config {
      url(): string {
        throw new Error('real');
      }
    }
    const providers = [Config, { provide: 'URL', inject: [Config], useFactory: (config) => config.url() }];
    await passes(() => {
      const use = () => Stub(Config, (config) => on(config).url().returns('sqlite:'));
      const beans = useContext(nest({ providers }, { platform: 'none' }), { mocks: [{ token: Config, use }] });
      it('reads', () => assert.equal(beans.get('URL'), 'sqlite:'));
    });
  });

  it('boots anew after each test with dirtiesContext', async () => {
    let boots = 0;
    await passes(() => {
      const definition = inversify(() => (boots++, new Container()));
      const beans = useContext(definition, { dirtiesContext: true });
      it('first', () => void beans.get<Container>(CONTAINER).bind('x').toConstantValue(1));
      it('second', () => assert.equal(beans.get<Container>(CONTAINER).isBound('x'), false));
    });
    assert.equal(boots, 2);
  });

  it('narrows, and resolves multi-bindings and what takes time', async () => {
    const definition = inversify(function storage() {
      const container = new Container();
      for (const name of ['eu', 'us']) container.bind('STORE').toConstantValue({ name }).whenNamed(name);
      container.bind('NOW').toDynamicValue(() => 'at once');
      container.bind('LATER').toDynamicValue(async () => 'later');
      return container;
    });
    await passes(() => {
      const beans = useContext(definition, { mocks: [{ token: 'STORE', name: 'eu', use: () => ({ name: 'fake' }) }] });
      it('gets', async () => {
        assert.equal(beans.get<any>('STORE', { name: 'eu' }).name, 'fake');
        assert.equal(beans.get<any>('STORE', { name: 'us' }).name, 'us');
        const all = await beans.resolve<any>('STORE', { all: true });
        assert.deepEqual(new Set(all.map(({ name }) => name)), new Set(['fake', 'us']));
        assert.equal(beans.get('NOW'), 'at once');
        assert.equal(await beans.resolve('LATER'), 'later');
        assert.throws(() => beans.get('LATER'), {
          message:
            /^beans\.get\(\): inversify\(storage\) could not give 'LATER': .*\nWrite await beans\.resolve\(…\)\.$/,
        });
      });
    });
  });

  it('sends you to resolve for a request-scoped bean of Nest', async () => {
    @Injectable({ scope: Scope.REQUEST })
    class Basket {
      constructor(@Inject('OWNER') readonly owner) {}
    }
    const definition = nest({ providers: [Basket, { provide: 'OWNER', useValue: 'me' }] }, { platform: 'none' });
    const message = await failure(() => {
      const beans = useContext(definition);
      it('gets', () => beans.get(Basket));
      it('resolves', async () => assert.equal((await beans.resolve(Basket)).owner, 'me'));
    });
    assert.equal(
      message,
      `beans.get(): ${definition.adapter.name} builds Basket asynchronously. Write await beans.resolve(…).`,
    );
  });
});
