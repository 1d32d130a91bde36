// These need no transform.
import { strict as assert } from 'node:assert';
import type { INestApplication } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { Autowired, CONTAINER, Context, Feature, Spec, SpecBean, SpecSpy, calls, on, useContext } from 'specbean';
import { nest } from 'specbean/nest';
import { CONTEXTS } from '../src/contexts.js';
import { describe, it } from '../src/runner.js';
import { Checkout, Gateway, Prices, Shop } from '../src/shop.js';

for (const context of CONTEXTS) {
  @Spec
  @Context(context)
  class SwappingSpec {
    @SpecBean(Gateway) gateway!: Gateway;
    @SpecSpy(Prices) prices!: Prices;
    @Autowired(Checkout) checkout!: Checkout;

    @Feature async 'swaps one bean and spies on another'() {
      calls(1, this.prices).of('kettle');
      calls(1, this.gateway).charge(4200).resolves('mock');
      assert.equal(await this.checkout.pay('kettle'), 'mock');
    }
  }

  void describe('plain tests', () => {
    const beans = useContext(context, { mocks: [Gateway], spies: [Prices] });

    void it('swaps for a plain test', async () => {
      calls(1, beans.get(Prices)).of('pan');
      calls(1, beans.get(Gateway)).charge(2100).resolves('plain');
      assert.equal(await beans.get(Checkout).pay('pan'), 'plain');
    });
  });

  @Spec
  @Context(context)
  class RestoredSpec {
    @Autowired(Checkout) checkout!: Checkout;

    @Feature async 'has the real bean back'() {
      assert.equal(await this.checkout.pay('kettle'), 'real 4200');
    }
  }
}

for (const platform of ['express', 'fastify'] as const) {
  @Spec
  @Context(nest(Shop, { platform, configure: (app) => app.setGlobalPrefix('api') }))
  class HttpSpec {
    @SpecBean(Gateway) gateway!: Gateway;
    @Autowired(CONTAINER) app!: INestApplication;

    @Feature async 'meets the mock over HTTP'() {
      assert.ok(this.app.get(Reflector) instanceof Reflector, 'specbean and the app have two copies of Nest');
      on(this.gateway).charge.resolves(platform);
      await this.app.listen(0, '127.0.0.1');
      const response = await fetch(`${await this.app.getUrl()}/api`);
      assert.equal(await response.text(), platform);
    }
  }
}
