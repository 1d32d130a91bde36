import { Autowired, Context, Mock, Spec, SpecBean, Timeout, Where, calls, useContext } from 'specbean';
import { CONTEXTS } from '../src/contexts.js';
import { describe, it } from '../src/runner.js';
import { Checkout, Gateway } from '../src/shop.js';

@Spec
export class FailingSpec {
  @Where([
    { a: 7, b: 4 },
    { a: 1, b: 4 },
  ])
  '#b is the maximum of #a and #b'({ a, b }: { a: number; b: number }) {
    expect: Math.max(a, b) === b;
  }

  'calls too often'() {
    given: 'a mock';
    const send = Mock<(text: string) => void>();

    when: ['a', 'a'].forEach((text) => send(text));
    then: calls(1, send)('a');
  }

  @Timeout(50)
  async hangs() {
    expect: await new Promise(() => {});
  }
}

for (const context of CONTEXTS) {
  @Spec
  @Context(context)
  class UnmetSpec {
    @SpecBean(Gateway) gateway!: Gateway;
    @Autowired(Checkout) checkout!: Checkout;

    async 'expects another charge'() {
      when: await this.checkout.pay('kettle');
      then: calls(1, this.gateway).charge(1);
    }
  }

  @Spec
  @Context(context)
  class UnknownSpec {
    @SpecBean('MAILER') mailer = {};

    'replaces what is not there'() {
      expect: this.mailer;
    }
  }

  void describe('plain tests', () => {
    const beans = useContext(context, { mocks: [Gateway] });

    void it('leaves an interaction unmet', () => {
      calls(1, beans.get(Gateway)).charge(2);
    });

    void it('runs after that', async () => {
      calls(1, beans.get(Gateway)).charge(700);
      await beans.get(Checkout).pay('a');
    });
  });
}
