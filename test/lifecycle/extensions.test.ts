import assert from 'node:assert/strict';
import { AsyncLocalStorage } from 'node:async_hooks';
import { Feature, Shared, Spec, defineDirective, onRunEnd } from 'specbean';
import { failure, passes, run } from '../support/embedded.js';

const Around = defineDirective({
  visitSpec: (spec, point: any, interceptor: any) => spec.intercept(point, interceptor),
});

describe('directives and interceptors', () => {
  let log;
  beforeEach(() => (log = []));

  it('nests the interception points', async () => {
    const points = [
      'sharedInitializer',
      'spec',
      'setupSpec',
      'feature',
      'iteration',
      'initializer',
      'setup',
      'featureMethod',
      'cleanup',
      'cleanupSpec',
    ] as const;
    const Traced = defineDirective({
      visitSpec(spec) {
        for (const point of points) {
          spec.intercept(point, async (invocation) => {
            log.push(`<${invocation.point}`);
            await invocation.proceed();
            log.push('>');
          });
        }
      },
    });
    await passes(() => {
      @Spec
      @Traced
      class TracedSpec {
        @Feature works() {
          log.push('!');
        }
      }
    });
    assert.equal(
      log.join(''),
      '<sharedInitializer><spec<setupSpec><feature<iteration<initializer><setup><featureMethod!><cleanup>>><cleanupSpec>>',
    );
  });

  it('gives each visitor its node and the arguments, top decorator first', async () => {
    class Argument {}
    const note = (node, ...args) => void log.push([node.name, ...args]);
    const Noted = defineDirective<unknown[]>({
      visitSpec: note,
      visitFeature: note,
      visitFixture: note,
      visitField: note,
    });
    await passes(() => {
      @Noted
      abstract class Base {}
      @Spec
      @Noted(Argument)
      @Noted('a', 'b')
      class NotedSpec extends Base {
        @Noted(1) @Noted(2) field;
        @Noted() setup() {}
        @Feature @Noted works() {
          assert.ok(this instanceof Base);
        }
      }
    });
    assert.deepEqual(log, [
      ['NotedSpec'],
      ['NotedSpec', Argument],
      ['NotedSpec', 'a', 'b'],
      ['field', 1],
      ['field', 2],
      ['setup'],
      ['works'],
    ]);
  });

  it('lets an interceptor change the arguments of a feature and of one fixture', async () => {
    const give = (value) => (invocation) => ((invocation.arguments = [value]), invocation.proceed());
    const Given = defineDirective({
      visitFeature: (feature, value: string) => feature.intercept('featureMethod', give(value)),
      visitFixture: (fixture, value: string) => fixture.intercept(fixture.name, give(value)),
    });
    await passes(() => {
      class Base {
        setup(value?) {
          log.push(value);
        }
      }
      @Spec
      class GivenSpec extends Base {
        @Given('fixture') setup(value) {
          log.push(value);
        }
        @Given('feature') @Feature works(value) {
          log.push(value);
        }
      }
    });
    assert.deepEqual(log, [undefined, 'fixture', 'feature']);
  });

  it("runs the features in the async context of the spec's interceptor", async () => {
    const storage = new AsyncLocalStorage();
    await passes(() => {
      @Spec
      @Around('spec', (invocation) => storage.run('inside', () => invocation.proceed()))
      class StoredSpec {
        @Feature one() {
          log.push(storage.getStore());
        }
        @Feature two() {
          log.push(storage.getStore());
        }
      }
    });
    assert.deepEqual(log, ['inside', 'inside']);
  });

  it('gives a new instance each time that an iteration proceeds', async () => {
    await passes(() => {
      @Spec
      @Around('iteration', (invocation) => invocation.proceed().catch(() => invocation.proceed()))
      class AgainSpec {
        @Feature works() {
          assert.equal(log.push(this), 2);
        }
      }
    });
    assert.notEqual(log[0], log[1]);
  });

  it('runs deferred steps after cleanup, last first, and run-end steps last', async () => {
    const defer = (invocation) => {
      invocation.defer(() => log.push('first'));
      invocation.defer(() => assert.fail(`${log.push('second')}`));
      onRunEnd(() => log.push('end'));
      return invocation.proceed();
    };
    const message = await failure(() => {
      @Spec
      @Around('setup', defer)
      class DeferSpec {
        cleanup() {
          log.push('cleanup');
        }
        cleanupSpec() {
          log.push('cleanupSpec');
        }
        @Feature works() {}
      }
    });
    assert.equal(message, '2');
    assert.deepEqual(log, ['cleanup', 'second', 'first', 'cleanupSpec', 'end']);
  });

  it('wraps all that follows the initialisers, and hands a time limit inwards', async () => {
    const wrap = async (invocation) => {
      await invocation.proceed();
      invocation.wrap(async (inner) => {
        log.push(`<${inner.instance.name}`);
        inner.timeLimit = 20;
        await inner.proceed().finally(() => log.push('>'));
      });
    };
    const message = await failure(() => {
      @Spec
      @Around('initializer', wrap)
      class WrappedSpec {
        name = 'field';
        setup() {
          log.push('setup');
        }
        cleanup() {
          log.push('cleanup');
        }
        @Feature hangs() {
          return new Promise(() => {});
        }
      }
    });
    assert.match(message, /^WrappedSpec 'hangs': the feature timed out after 20 ms\./);
    assert.deepEqual(log, ['<field', 'setup', 'cleanup', '>']);
  });

  it('reports a skip as pending, unless teardown fails', async () => {
    const outcomes = await run(() => {
      @Spec
      @Around('featureMethod', (invocation) => invocation.skip('not today'))
      class SkippingSpec {
        @Shared count = 0;
        cleanup() {
          if (this.count++) throw new Error('in cleanup');
        }
        @Feature one() {}
        @Feature two() {}
      }
    });
    assert.deepEqual(
      outcomes.map(({ state, message }) => message ?? state),
      ['skipped', 'in cleanup'],
    );
  });

  it('cleans up although its interceptor throws first', async () => {
    const message = await failure(() => {
      @Spec
      @Around('cleanup', () => assert.fail('broken'))
      class BlockedSpec {
        cleanup() {
          log.push('cleanup');
        }
        @Feature works() {}
      }
    });
    assert.equal(message, 'broken');
    assert.deepEqual(log, ['cleanup']);
  });

  const faults: [string, (invocation) => unknown, string][] = [
    [
      'featureMethod',
      () => {},
      "FaultSpec 'works': an interceptor at 'featureMethod' ended without proceeding. Await invocation.proceed(), or call skip().",
    ],
    [
      'spec',
      () => {},
      "FaultSpec: an interceptor at 'spec' ended without proceeding. Await invocation.proceed(), or call skip().",
    ],
    [
      'featureMethod',
      (invocation) => void invocation.proceed(),
      "FaultSpec 'works': an interceptor at 'featureMethod' did not await proceed(). Await it.",
    ],
    [
      'initializer',
      (invocation) => void invocation.proceed(),
      "FaultSpec 'works': an interceptor at 'initializer' did not await proceed(). Await it.",
    ],
    [
      'setup',
      () => new Promise(() => {}),
      "FaultSpec 'works': an interceptor at 'setup' timed out after 200 ms. Look for a promise that never settles, or raise the time limit.",
    ],
    [
      'iteration',
      (invocation) => invocation.instance,
      "FaultSpec 'works': an interceptor at 'iteration' asked for the instance where there is none. Intercept 'setup'.",
    ],
    [
      'before',
      () => {},
      "FaultSpec: it has no interception point 'before'. Use one of: sharedInitializer, spec, setupSpec, feature, iteration, initializer, setup, featureMethod, cleanup, cleanupSpec.",
    ],
  ];
  for (const [point, interceptor, expected] of faults) {
    it(expected, async () => {
      const message = await failure(
        () => {
          @Spec
          @Around(point, interceptor)
          class FaultSpec {
            @Feature works() {
              return new Promise(setImmediate);
            }
          }
        },
        { timeout: 200 },
      );
      assert.equal(message, expected);
    });
  }

  it('refuses a misspelled visitor', () => {
    assert.throws(() => defineDirective({ visitMethod() {} } as never), {
      message:
        "defineDirective has no visitor 'visitMethod'. Give it any of: visitSpec, visitFeature, visitFixture, visitField.",
    });
  });
});
