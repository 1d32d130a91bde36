import { Autowired, Context, Spec, StubBeans, equal } from 'specbean';
import { CONTEXTS } from '../src/contexts.js';
import { Gateway } from '../src/shop.js';

for (const context of CONTEXTS) {
  @Spec
  @Context(context)
  @StubBeans(Gateway)
  class StubbedSpec {
    @Autowired(Gateway) gateway!: Gateway;

    async 'stubs a bean by declared type'() {
      expect: equal(await this.gateway.currencies(), []);
      (await this.gateway.charge(1)) === '';
    }
  }
}
