import assert from 'node:assert/strict';
import { AutoCleanup, Feature, Shared, Spec, defineDirective } from 'specbean';
import { failure, run } from '../support/embedded.js';

describe('a spec that cannot run as written', () => {
  for (const [name, fixture] of [
    ['setUp', 'setup'],
    ['cleanUp', 'cleanup'],
    ['setupspec', 'setupSpec'],
    ['cleanup_spec', 'cleanupSpec'],
    ['claenup', 'cleanup'],
    ['beforeEach', 'setup'],
    ['tearDown', 'cleanup'],
  ]) {
    it(`refuses ${name} for ${fixture}`, async () => {
      const message = await failure(() => {
        @Spec
        class TypoSpec {
          [name]() {}
          @Feature works() {}
        }
      });
      assert.equal(message, `TypoSpec: ${name}() would never run. Rename it to ${fixture}().`);
    });
  }

  it('leaves a look-alike alone that the spec calls itself', async () => {
    const [{ state }] = await run(() => {
      @Spec
      class OwnSpec {
        teardown() {}
        @Feature works() {
          this.teardown();
        }
      }
    });
    assert.equal(state, 'passed');
  });

  const cases = {
    'EmptySpec: it has no features. Give a method block labels, or decorate it with @Feature.'() {
      @Spec
      class EmptySpec {
        forgotten() {}
      }
    },
    'StaticSpec: setupSpec() is static, so it would never run. Remove the keyword static.'() {
      @Spec
      class StaticSpec {
        static setupSpec() {}
        @Feature works() {}
      }
    },
    'ArrowSpec: setup is a field, so it would never run. Write it as a method: setup() { … }.'() {
      @Spec
      class ArrowSpec {
        setup = () => {};
        @Feature works() {}
      }
    },
    "GeneratorSpec: 'works' is a generator, so its body would never run. Remove the *."() {
      @Spec
      class GeneratorSpec {
        @Feature *works() {
          yield 1;
        }
      }
    },
    'TwiceSpec: setup() calls super.setup(), which would run it twice. Remove the call: inherited fixtures run by themselves.'() {
      class Base {
        setup() {}
      }
      @Spec
      class TwiceSpec extends Base {
        setup() {
          super.setup();
        }
        @Feature works() {}
      }
    },
    "DoneSpec 'works': it has a parameter that nothing fills. Add @Where, or remove it; in place of a done callback, make it async."() {
      @Spec
      class DoneSpec {
        @Feature works(_done) {}
      }
    },
    "PlaceSpec 'works': @AutoCleanup cannot stand on a feature. Put it on a field."() {
      @Spec
      class PlaceSpec {
        @AutoCleanup @Feature works() {}
      }
    },
    'ArrowFeatureSpec.lost: @Feature cannot stand on a field. Put it on a feature.'() {
      @Spec
      class ArrowFeatureSpec {
        @Feature lost = () => {};
        @Feature works() {}
      }
    },
    'StaticFieldSpec.count: @Shared cannot stand on this static member. Make it a plain field or method of the instance.'() {
      @Spec
      class StaticFieldSpec {
        @Shared static count;
        @Feature works() {}
      }
    },
    'HelperSpec.forgotten: @Slow stands on a method that is no feature. Give the method block labels, or add @Feature.'() {
      const Slow = defineDirective({ name: 'Slow', visitFeature() {} });
      @Spec
      class HelperSpec {
        @Slow forgotten() {}
        @Feature works() {}
      }
    },
    "OptionSpec.file: @AutoCleanup takes a method's name, or the options method and quiet."() {
      @Spec
      class OptionSpec {
        @AutoCleanup({ silent: true } as never) file;
        @Feature works() {}
      }
    },
    'LateSpec: @Spec is not the topmost decorator. Move it above the others.'() {
      @Spec
      class LateSpec {
        @Feature works() {}
      }
      defineDirective({ visitSpec() {} })()(LateSpec);
    },
  };
  for (const [message, declare] of Object.entries(cases)) {
    it(message, async () => assert.equal(await failure(declare), message));
  }

  it('leads the stack to the declaration', async () => {
    let line;
    const [{ error }] = await run(() => {
      line = Number(/:(\d+):\d+\)?$/m.exec(new Error().stack)[1]);
      @Spec
      class PlacedSpec {
        @AutoCleanup server = {};
        @Feature works() {}
      }
    });
    assert.match(error.stack, new RegExp(`misuse\\.test\\.ts:${line + 3}:\\d+\\)?$`));
  });
});
