// The tests that every way of calling a bean has to pass, for the libraries that call beans in ways of their own.
import assert from 'node:assert/strict';
import { Autowired, CONTAINER, Context, Spec, SpecBean, SpecSpy, calls, equal, on } from 'specbean';
import { failure, passes } from './embedded.js';

export const SWAPS = ['boot', 'live'] as const;

/** How many milliseconds a client waits, since a request that a swap has broken may never be answered. */
export const PATIENCE = 1500;

/** The real methods that have run in this iteration. */
export const realCalls: string[] = [];

/** A real method returns through this, so that a test can tell that it ran even where no client gets its answer. */
export function real(method: string, answer: any = 'real') {
  realCalls.push(method);
  return answer;
}

/** A base class for the specs of one app. */
export function specOf(context) {
  @Context(context)
  abstract class AppSpec {
    @Autowired(CONTAINER) app;
    setup() {
      realCalls.length = 0;
    }
  }
  return AppSpec;
}

/** Asserts that the one failure is that of a `calls(0, …)` which `call` broke. */
export async function tooMany(call: string, declare) {
  const message = await failure(declare);
  assert.match(message, /^Too many calls for:\n\n {2}calls\(0, /);
  assert.ok(message.slice(message.indexOf(' × ')).includes(call), message);
}

/**
 * Declares the tests for a `method` of a `bean` that `request(app)` causes to be called once. The request gives 'real'
 * from the real method and 'stubbed' from `answer`, or nothing at all if the method is `oneWay`. Where the method
 * is a library's, `effect` names a real method that it calls. `rest` holds the other members that a fake needs.
 */
export function reachesDoubles(title: string, options) {
  const { contextOf, bean, method, request, answer = () => 'stubbed', oneWay, effect = method, rest } = options;
  const [fromReal, fromDouble] = oneWay ? [] : ['real', 'stubbed'];
  const timesRun = () => realCalls.filter((each) => each === effect).length;

  function declareReal(Base: ReturnType<typeof specOf>) {
    @Spec
    class RealSpec extends Base {
      async 'meets the real bean'() {
        expect: equal(await request(this.app), fromReal);
        timesRun() === 1;
      }
    }
  }

  describe(title, () => {
    it('is real when nothing is replaced', () => passes(() => declareReal(specOf(contextOf('boot')))));

    for (const swap of SWAPS) {
      const Base = specOf(contextOf(swap));

      it(`${swap}: reaches a mock, and is real afterwards`, () =>
        passes(() => {
          @Spec
          class MockSpec extends Base {
            @SpecBean(bean) double;
            async 'answers in its place'() {
              when:;
              const reply = await request(this.app);
              then: calls(1, this.double)[method].answers(answer);
              equal(reply, fromDouble);
              timesRun() === 0;
            }
          }
          declareReal(Base);
        }));

      it(`${swap}: reaches a fake, and is real afterwards`, () =>
        passes(() => {
          let faked = 0;
          @Spec
          class FakeSpec extends Base {
            @SpecBean(bean) double = {
              ...rest,
              [method](...args) {
                faked++;
                return answer(...args);
              },
            };
            async 'answers in its place'() {
              expect: equal(await request(this.app), fromDouble);
              faked === 1;
              timesRun() === 0;
            }
          }
          declareReal(Base);
        }));

      it(`${swap}: reaches a spy, and is real afterwards`, () =>
        passes(() => {
          @Spec
          class SpySpec extends Base {
            @SpecSpy(bean) double;
            async 'counts the real call'() {
              when:;
              const reply = await request(this.app);
              then: calls(1, this.double)[method];
              equal(reply, fromReal);
              timesRun() === 1;
            }
            async 'answers in its place'() {
              given: on(this.double)[method].answers(answer);
              expect: equal(await request(this.app), fromDouble);
              timesRun() === 0;
            }
          }
          declareReal(Base);
        }));

      for (const [role, Double] of Object.entries({ mock: SpecBean, spy: SpecSpy })) {
        it(`${swap}: fails a false calls(0) on a ${role}`, () =>
          tooMany(`double.${method}(`, () => {
            @Spec
            class NeverSpec extends Base {
              @Double(bean) double;
              async 'is never called'() {
                when: await request(this.app);
                then: calls(0, this.double)[method];
              }
            }
          }));
      }
    }
  });
}
