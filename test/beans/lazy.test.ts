// What inversify and tsyringe have in common, and Nest has not: children, and beans that are built on demand.
import 'reflect-metadata';
import assert from 'node:assert/strict';
import { Container } from 'inversify';
import { Autowired, CONTAINER, Context, Feature, Spec, SpecBean, SpecSpy, Where, calls, on } from 'specbean';
import { inversify } from 'specbean/inversify';
import { tsyringe } from 'specbean/tsyringe';
import { Lifecycle, container as globalContainer, instanceCachingFactory } from 'tsyringe';
import { failure, passes, run } from '../support/embedded.js';
import { KITS } from './contract/containers.js';
import { childOf } from './versions.js';

const LAZY = {
  inversify: {
    contextOf: inversify,
    create: () => new Container(),
    childOf,
    get: (container, token) => container.get(token),
    value: (container, token, value) => container.bind(token).toConstantValue(value),
    transient: (container, token, type) => container.bind(token).to(type),
    singleton: (container, token, type) => container.bind(token).to(type).inSingletonScope(),
    alias: (container, token, target) => container.bind(token).toService(target),
    factory: (container, token, make) => container.bind(token).toDynamicValue(make),
    cachingFactory: (container, token, make) => container.bind(token).toDynamicValue(make).inSingletonScope(),
  },
  tsyringe: {
    contextOf: tsyringe,
    create: () => globalContainer.createChildContainer(),
    childOf: (parent) => parent.createChildContainer(),
    get: (container, token) => container.resolve(token),
    value: (container, token, useValue) => container.register(token, { useValue }),
    transient: (container, token, useClass) => container.register(token, { useClass }),
    singleton: (container, token, useClass) =>
      container.register(token, { useClass }, { lifecycle: Lifecycle.Singleton }),
    alias: (container, token, useToken) => container.register(token, { useToken }),
    factory: (container, token, useFactory) => container.register(token, { useFactory }),
    cachingFactory: (container, token, make) => container.register(token, { useFactory: instanceCachingFactory(make) }),
  },
};

for (const [name, lazy] of Object.entries<any>(LAZY)) {
  const { contextOf, create, childOf, get, value, transient, singleton, factory } = lazy;
  const kit = KITS.find((each) => each.name === name);

  function editing() {
    class Store {
      constructor(private readonly room: string) {}
      where() {
        return this.room;
      }
    }
    class Editor {
      #store;
      constructor(store) {
        this.#store = store;
      }
      where() {
        return this.#store.where();
      }
    }
    class Title {
      text;
      constructor(store) {
        this.text = store.where();
      }
    }
    kit.prepare(
      [
        { token: Store, deps: ['ROOM'] },
        { token: Editor, deps: ['STORE'] },
        { token: Title, deps: ['STORE'] },
      ],
      () => {},
    );
    function fill(container, room, bind = singleton) {
      value(container, 'ROOM', room);
      bind(container, 'STORE', Store);
      singleton(container, 'EDITOR', Editor);
      singleton(container, 'TITLE', Title);
      return container;
    }
    return { fill, open: (parent, room) => fill(childOf(parent), room) };
  }

  for (const mode of ['boot', 'live', 'existing']) {
    const baseOf = (make) => {
      @Context(mode === 'existing' ? contextOf(make()) : contextOf(make, { swap: mode }))
      abstract class Base {
        @Autowired(CONTAINER) root;
      }
      return Base;
    };

    describe(`${name}, ${mode}`, () => {
      for (const Double of [SpecBean, SpecSpy]) {
        it(`reaches a @${Double.name} for a token that only children bind, before and after another spec`, async () => {
          const { open } = editing();
          const Base = baseOf(() => create());
          await passes(() => {
            const declareDoubled = () => {
              @Spec
              class DoubledSpec extends Base {
                @Double('STORE') store;
                @Feature 'only binds it'() {
                  calls(0, this.store).where;
                  open(this.root, 'a');
                }
                @Feature 'uses it'() {
                  calls(1, this.store).where().returns('double');
                  assert.equal(get(open(this.root, 'a'), 'EDITOR').where(), 'double');
                }
              }
            };
            declareDoubled();
            @Spec
            class RealSpec extends Base {
              @Feature works() {
                assert.equal(get(open(this.root, 'a'), 'EDITOR').where(), 'a');
              }
            }
            declareDoubled();
          });
        });
      }

      it('fails for a token that no child has bound by the end', async () => {
        const { open } = editing();
        const Base = baseOf(() => create());
        const message = await failure(() => {
          @Spec
          class UnknownSpec extends Base {
            @SpecBean('PRINTER') printer;
            @Feature works() {
              open(this.root, 'a');
            }
          }
        });
        assert.match(
          message,
          /^UnknownSpec\.printer: \w+\(.*\) does not provide 'PRINTER'\..* or pass \{ add: true \}\.$/,
        );
      });

      it("gives a child's consumer that child's own bean back", async () => {
        const { open } = editing();
        const Base = baseOf(() => create());
        let editor;
        await passes(() => {
          @Spec
          class MockSpec extends Base {
            @SpecBean('STORE', { add: true }) store = { where: () => 'fake' };
            @Feature works() {
              editor = get(open(this.root, 'a'), 'EDITOR');
              assert.equal(editor.where(), 'fake');
            }
          }
          @Spec
          class RealSpec extends Base {
            @Feature works() {
              if (mode === 'boot') editor = get(open(this.root, 'a'), 'EDITOR');
              assert.equal(editor.where(), 'a');
            }
          }
        });
      });

      it("renews a bean that the app has memoised with a mock's answer in it", async () => {
        const { fill } = editing();
        const Base = baseOf(() => {
          const root = fill(create(), 'real');
          let kept;
          value(root, 'MEMO', { title: () => (kept ??= get(root, 'TITLE')) });
          return root;
        });
        await passes(() => {
          @Spec
          class MockSpec extends Base {
            @SpecBean('STORE') store;
            @Where([{ text: 'one' }, { text: 'two' }]) works({ text }) {
              on(this.store).where().returns(text);
              assert.equal(get(this.root, 'MEMO').title().text, text);
            }
          }
          @Spec
          class RealSpec extends Base {
            @Feature works() {
              assert.equal(get(this.root, 'MEMO').title().text, 'real');
            }
          }
        });
      });

      it("reaches a child's plain object that was built earlier, by an alias and under another definition", async () => {
        const root = editing().fill(create(), 'root');
        lazy.alias(root, 'DEPOT', 'STORE');
        const child = childOf(root);
        lazy.cachingFactory(child, 'STORE', () => ({ where: () => 'child' }));
        let editor;
        await passes(() => {
          @Spec
          @Context(contextOf(root))
          class RealSpec {
            @Autowired(CONTAINER) root;
            @Feature works() {
              editor = get(child, 'EDITOR');
              assert.equal(editor.where(), 'child');
            }
          }
          for (const definition of [contextOf(root), contextOf(root, { stubMissing: true })]) {
            @Spec
            @Context(definition)
            class AliasSpec {
              @SpecBean('DEPOT') store;
              @Feature works() {
                calls(1, this.store).where().returns('mock');
                assert.equal(editor.where(), 'mock');
              }
            }
          }
        });
      });

      it("leaves a consumer's own instance of a transient's class real under another definition", async () => {
        class Clock {
          now() {
            return 'real';
          }
        }
        class Diary {
          own = new Clock();
          constructor(public given) {}
        }
        kit.prepare([{ token: Clock }, { token: Diary, deps: [Clock] }], () => {});
        const root = create();
        transient(root, Clock, Clock);
        singleton(root, Diary, Diary);
        await passes(() => {
          for (const definition of [contextOf(root), contextOf(root, { stubMissing: true })]) {
            @Spec
            @Context(definition)
            class EitherSpec {
              @SpecBean(Clock) clock;
              @Autowired(Diary) diary;
              @Feature works() {
                calls(1, this.clock).now().returns('mock');
                assert.deepEqual([this.diary.given.now(), this.diary.own.now()], ['mock', 'real']);
              }
            }
          }
        });
      });

      if (mode === 'existing') return;

      const MEMOISED = {
        'a consumer uses it': [() => () => {}, /^TitleSpec: Title\.text was used at \S+, but this Title was built on/],
        'a field gets it': [Autowired, /^TitleSpec: The container gave the same Title again\. It was built on/],
      };
      for (const [when, [Field, message]] of Object.entries<any>(MEMOISED)) {
        it(`refuses a bean that a factory has memoised with a mock's answer in it, when ${when}`, async () => {
          class Title {
            constructor(public text) {}
          }
          const { fill } = editing();
          const Base = baseOf(() => {
            const root = fill(create(), 'real');
            let kept;
            factory(root, Title, () => (kept ??= new Title(get(root, 'STORE').where())));
            return root;
          });
          const outcomes = await run(() => {
            @Spec
            class TitleSpec extends Base {
              @SpecBean('STORE') store;
              @Field(Title) title;
              @Where([{ row: 0 }, { row: 1 }, { row: 2 }]) works() {
                assert.equal(get(this.root, Title).text, undefined);
              }
            }
          });
          assert.deepEqual(
            outcomes.map(({ state }) => state),
            ['passed', 'failed', 'passed'],
          );
          assert.match(outcomes[1].message, message);
          assert.match(outcomes[1].message, /Replace it too in that test, or add @DirtiesContext there\./);
        });
      }

      for (const [kind, bind] of Object.entries<any>({ factory, 'caching factory': lazy.cachingFactory })) {
        it(`leaves a bean alone that a ${kind} has only chosen by a mock's answer`, async () => {
          const { fill } = editing();
          const rooms = { ATTIC: { floor: 2 }, CELLAR: { floor: -1 } };
          const Base = baseOf(() => {
            const root = fill(create(), 'real');
            for (const [token, room] of Object.entries(rooms)) value(root, token, room);
            bind(root, 'CHOSEN', () => get(root, get(root, 'STORE').where()));
            return root;
          });
          await passes(() => {
            @Spec
            class ChoiceSpec extends Base {
              @SpecBean('STORE') store;
              @Where([
                { room: 'ATTIC', floor: 2 },
                { room: 'ATTIC', floor: 2 },
                { room: 'CELLAR', floor: -1 },
              ])
              works({ room, floor }) {
                on(this.store).where().returns(room);
                assert.deepEqual([get(this.root, 'CHOSEN').floor, get(this.root, 'ATTIC').floor], [floor, 2]);
              }
            }
          });
        });
      }

      if (mode === 'boot') {
        it("lets a spy count a constructor's call, also after a spec that has built that bean", async () => {
          const { fill } = editing();
          const Base = baseOf(() => fill(create(), 'real'));
          await passes(() => {
            @Spec
            class RealSpec extends Base {
              @Autowired('TITLE') title;
              @Feature works() {}
            }
            @Spec
            class SpySpec extends Base {
              @SpecSpy('STORE') store;
              @Where([{ row: 0 }, { row: 1 }]) works() {
                calls(1, this.store).where();
                get(this.root, 'TITLE');
              }
            }
          });
        });
      }

      for (const [what, build] of Object.entries<any>({
        'a transient': ({ fill }, root) => fill(root, 'real', transient),
        "a child's bean": ({ open }, root) => open(root, 'real'),
      })) {
        it(`reaches ${what} that the context's function built`, async () => {
          const app = editing();
          const Base = baseOf(() => {
            const root = create();
            const editor = get(build(app, root), 'EDITOR');
            value(root, 'ROUTE', { handle: () => editor.where() });
            return root;
          });
          await passes(() => {
            for (const Double of [SpecBean, SpecSpy]) {
              @Spec
              class EarlySpec extends Base {
                @Double('STORE') store;
                @Feature works() {
                  calls(1, this.store).where().returns('double');
                  assert.equal(get(this.root, 'ROUTE').handle(), 'double');
                }
              }
            }
          });
        });
      }

      it("reaches a method that the context's function took from the class of a factory's proxy", async () => {
        class Clock {
          now() {
            return 'real';
          }
        }
        const Base = baseOf(() => {
          const root = create();
          factory(root, Clock, () => new Proxy(new Clock(), {}));
          const clock = get(root, Clock);
          const { now } = Object.getPrototypeOf(clock);
          value(root, 'ROUTE', { handle: () => now.call(clock) });
          return root;
        });
        await passes(() => {
          for (const Double of [SpecSpy, SpecBean]) {
            @Spec
            class EarlySpec extends Base {
              @Double(Clock) clock;
              @Feature works() {
                calls(1, this.clock).now().returns('double');
                assert.equal(get(this.root, 'ROUTE').handle(), 'double');
              }
            }
          }
        });
      });

      it('reaches a consumer that was built under another definition of the same container', async () => {
        const root = editing().fill(create(), 'real');
        const definitions = [contextOf(root), contextOf(() => root, { swap: mode })];

        await passes(() => {
          for (const definition of [...definitions, ...definitions]) {
            @Spec
            @Context(definition)
            class EitherSpec {
              @SpecBean('STORE') store;
              @Autowired('EDITOR') editor;
              @Feature works() {
                calls(1, this.store).where().returns('mock');
                assert.equal(this.editor.where(), 'mock');
              }
            }
          }
        });
        assert.equal(get(root, 'EDITOR').where(), 'real');
      });
    });
  }
}
