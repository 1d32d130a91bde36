import 'reflect-metadata';
import assert from 'node:assert/strict';
import {
  Autowired,
  Context,
  Feature,
  Mock,
  Shared,
  Spec,
  SpecBean,
  SpecSpy,
  StubBeans,
  calls,
  defineContext,
} from 'specbean';
import { failure, passes } from '../support/embedded.js';

class Gateway {
  charge(): string {
    return 'real';
  }
}
class Checkout {
  constructor(public gateway: Gateway) {}
}
interface Mailer {
  send(): void;
}

/** A container that specbean has never heard of, behind the smallest adapter. */
function factories(options = {}) {
  return defineContext(
    {
      name: 'factories',
      open() {
        const makers = new Map<any, () => unknown>([
          [Gateway, () => new Gateway()],
          [Checkout, () => new Checkout(get({ token: Gateway }))],
        ]);
        const built = new Map();
        const replaced = new Map();
        function get({ token }) {
          if (replaced.has(token)) return replaced.get(token)({ instance: built.get(token) });
          if (!built.has(token)) built.set(token, makers.get(token)());
          return built.get(token);
        }
        return {
          container: makers,
          get,
          tokens: () => makers.keys(),
          inspect: ({ token }) => ({
            provided: makers.has(token),
            instances: built.has(token) ? [built.get(token)] : [],
          }),
          replace: ({ token }, supply) => (replaced.set(token, supply), () => void replaced.delete(token)),
        };
      },
    },
    options,
  );
}

describe("a user's own adapter", () => {
  for (const swap of ['boot', 'live']) {
    it(`mocks, spies and restores in ${swap} mode`, async () => {
      await passes(() => {
        @Context(factories({ swap }))
        abstract class Base {
          @Autowired checkout!: Checkout;
        }
        for (const _ of [1, 2]) {
          @Spec
          class MockSpec extends Base {
            @SpecBean gateway!: Gateway;
            @Feature works() {
              calls(1, this.gateway).charge().returns('mock');
              assert.equal(this.checkout.gateway.charge(), 'mock');
            }
          }
          @Spec
          class SpySpec extends Base {
            @SpecSpy gateway!: Gateway;
            @Feature works() {
              calls(1, this.gateway).charge();
              assert.equal(this.checkout.gateway.charge(), 'real');
            }
          }
        }
      });
    });
  }
});

describe('bean decorators that cannot work', () => {
  @Context(factories())
  abstract class Base {
    @Feature works() {}
  }
  const clash = 'A bean has one double at a time: keep one of them.';
  const cases = {
    'LostSpec.gateway: @SpecBean needs a @Context. Add one to the class, such as @Context(nest(AppModule)).'() {
      @Spec
      class LostSpec {
        @SpecBean gateway!: Gateway;
        @Feature works() {}
      }
    },
    'ModuleSpec: @Context got [class Gateway]. Give it what nest(…), inversify(…), tsyringe(…) or defineContext(…) returns.'() {
      @Spec
      @Context(Gateway as never)
      class ModuleSpec extends Base {}
    },
    "InterfaceSpec.mailer: @SpecBean cannot tell which bean is meant, because the field's type is not known to be a class. Give the token: @SpecBean(TOKEN)."() {
      @Spec
      class InterfaceSpec extends Base {
        @SpecBean mailer: Mailer = Mock<Mailer>();
      }
    },
    'CycleSpec.gateway: @SpecBean got undefined as a token. Give a class, a string or a symbol. If it is imported, look for an import cycle.'() {
      @Spec
      class CycleSpec extends Base {
        @SpecBean(undefined) gateway!: Gateway;
      }
    },
    'BareSpec: @StubBeans got no token. Write @StubBeans(Mailer, Metrics).'() {
      @Spec
      @(StubBeans as any)
      class BareSpec extends Base {}
    },
    [`BothSpec.spy: Gateway is claimed by this @SpecSpy and by @SpecBean mock. ${clash}`]() {
      @Spec
      class BothSpec extends Base {
        @SpecBean mock!: Gateway;
        @SpecSpy spy!: Gateway;
      }
    },
    [`StubbedSpec.spy: Gateway is claimed by this @SpecSpy and by @StubBeans. ${clash}`]() {
      @Spec
      @StubBeans(Gateway)
      class StubbedSpec extends Base {
        @SpecSpy spy!: Gateway;
      }
    },
    'TwoSpec.gateway: it has both @SpecBean and @Autowired. Keep one.'() {
      @Spec
      class TwoSpec extends Base {
        @SpecBean @Autowired gateway!: Gateway;
      }
    },
    'InitialisedSpec.spy: a @SpecSpy wraps the real bean, so it takes no initialiser. Remove it, or use @SpecBean.'() {
      @Spec
      class InitialisedSpec extends Base {
        @SpecSpy spy: Gateway = new Gateway();
      }
    },
    'WiredSpec.gateway: @Autowired fills the field, so its initialiser would be lost. Remove it, or use @SpecBean.'() {
      @Spec
      class WiredSpec extends Base {
        @Autowired gateway: Gateway = Mock(Gateway);
      }
    },
    'SharedSpySpec.spy: a @SpecSpy belongs to one iteration. Remove @Shared.'() {
      @Spec
      class SharedSpySpec extends Base {
        @Shared @SpecSpy spy!: Gateway;
      }
    },
    'LateSpec.gateway: the bean is swapped already, so the app would not see a new value. Give it in the initialiser.'() {
      @Spec
      class LateSpec extends Base {
        @SpecBean gateway!: Gateway;
        setup() {
          this.gateway = Mock(Gateway);
        }
      }
    },
    'NamedSpec.gateway: factories cannot narrow a token by name. Remove that option.'() {
      @Spec
      class NamedSpec extends Base {
        @SpecBean({ name: 'card' }) gateway!: Gateway;
      }
    },
    "OptionSpec.gateway: @SpecBean has no option 'all'. Use any of: name, tag, module, add."() {
      @Spec
      class OptionSpec extends Base {
        @SpecBean({ all: true } as never) gateway!: Gateway;
      }
    },
  };
  for (const [message, declare] of Object.entries(cases)) {
    it(message, async () => assert.equal(await failure(declare), message));
  }
});
