import { existsSync } from 'node:fs';
import { FailsWith, Ignore, Mock, Retry, Shared, Spec, Spy, Stub, TempDir, Where } from 'specbean';
import { _, calls, containing, equal, old, on, table, thrown } from 'specbean';
import { RealPrices } from '../src/domain.js';

interface Mailer {
  send(mail: { to: string; text: string }): boolean;
  unsent(): Promise<string[]>;
  limit(): number;
}

@Spec
export class LanguageSpec {
  @Shared tries = [0];
  @TempDir folder!: string;

  'runs blocks'() {
    given: 'a stack';
    const stack = [1];

    when: stack.push(2);
    then: stack.length === old(stack.length) + 1;

    when: JSON.parse('{');
    then: thrown(SyntaxError);
  }

  @Where(table`
    a | b || max
    1 | 3 || 3
    7 | 4 || 7
  `)
  'the maximum of #a and #b is #max'({ a, b, max }: { a: number; b: number; max: number }) {
    expect: Math.max(a, b) === max;
  }

  'verifies mocks and spies'() {
    given: 'a mock and a spy';
    const mailer = Mock<Mailer>();
    const prices = Spy(new RealPrices());
    on(prices).of('gift').returns(0);

    when: 'a mail is sent';
    const sent = mailer.send({ to: 'buyer', text: `${prices.of('gift')} ${prices.of('a')}` });

    then: calls(1, mailer)
      .send(containing({ text: '0 700' }))
      .returns(true);
    calls(0, mailer).send(_);
    sent;
  }

  async 'stubs by declared type'() {
    given: 'a stub of an interface';
    const mailer = Stub<Mailer>();

    expect: equal(await mailer.unsent(), []);
    mailer.limit() === 0;
    Stub(RealPrices).of('kettle') === 0;
  }

  @Retry({ count: 2 })
  'retries in a temporary folder'() {
    expect: existsSync(this.folder);
    this.tries.push(0) === 3;
  }

  @FailsWith(RangeError)
  'fails as expected'() {
    expect: 'a'.repeat(-1);
  }

  @Ignore('it shows a skip')
  'is ignored'() {
    expect: false;
  }
}
