import assert from 'node:assert/strict';
import { Autowired, Context, Mock, Shared, Spec, SpecBean, Stub, Where, _, calls, captor, on } from 'specbean';
import { passes, run } from '../../support/embedded.js';
import { KITS, onEach } from './containers.js';

const ROWS = [{ row: 0 }, { row: 1 }, { row: 2 }];

function storing(read) {
  class Config {
    dir(_key?): any {}
  }
  class Store {
    dir;
    constructor(config) {
      this.dir = read(config);
    }
  }
  return { Config, Store, registrations: [{ token: Config }, { token: Store, deps: [Config] }] };
}

const call = (config) => config.dir('key');

/** How the app asks, and an initialiser that answers with `dir`. */
const ASKABLE = {
  'a stub': [call, (type, dir) => Stub(type, (it: any) => on(it).dir('key').returns(dir))],
  'a chain of answers': [
    (config) => (config.dir(), config.dir()),
    (type, dir) => Stub(type, (it: any) => on(it).dir().returns('first', dir)),
  ],
  'a promise': [call, (type, dir) => Stub(type, (it: any) => on(it).dir(_).resolves(dir))],
  'a computed answer': [call, (type, dir) => Stub(type, (it: any) => on(it).dir.answers((key) => ({ key: dir })[key]))],
  'a value written to a mock': [(config) => config.path, (type, dir) => Object.assign(Mock(type), { path: dir })],
  'a plain value': [(config) => config.paths.dir, (_type, dir) => ({ paths: { dir } })],
  'a key of a plain value': [(config) => Object.keys(config)[0], (_type, dir) => ({ [dir]: true })],
  'a fake': [call, (_type, dir) => ({ dir: (key) => (key === 'key' ? dir : undefined) })],
  'an async fake': [call, (_type, dir) => ({ dir: async () => dir })],
};

describe("the adapter contract: an initialiser's answers to the boot", () => {
  onEach(['boot'], ({ define }) => {
    for (const [name, [read, make]] of Object.entries<any>(ASKABLE)) {
      it(`boots anew just where they differ: ${name}`, async () => {
        const { Config, Store, registrations } = storing(read);
        const app = await define(registrations);
        // The first is that of the spare instance.
        const dirs = ['one', 'one', 'two', 'two'];
        await passes(() => {
          @Spec
          @Context(app.definition)
          class FolderSpec {
            dir = dirs.shift();
            @SpecBean(Config) config = make(Config, this.dir);
            @Shared @Autowired(Store) store;
            @Where(ROWS) async works() {
              assert.equal(await this.store.dir, this.dir);
            }
          }
        });
        assert.deepEqual([app.boots, dirs], [2, []]);
      });
    }
  });

  const [nest] = KITS;

  async function bootsWith(read, make, check = (_spec, _row) => {}) {
    const { Config, Store, registrations } = storing(read);
    let boots = 0;
    const definition = nest.boot(nest.prepare(registrations, () => boots++) as never, {});
    await passes(() => {
      @Spec
      @Context(definition)
      class FolderSpec {
        @SpecBean(Config) config = make(Config, this);
        @Autowired(Store) store;
        @Where(ROWS) works({ row }) {
          check(this, row);
        }
      }
    });
    return boots;
  }

  it("counts the boot's call in each iteration, where it uses up an answer and is captured", async () => {
    const make = (type, spec) =>
      Mock(type, (it: any) =>
        calls(2, it)
          .dir((spec.key = captor()))
          .returns('first', 'second'),
      );
    const check = ({ config, key }) => assert.deepEqual([[...key.values], config.dir('key')], [['key'], 'second']);
    assert.equal(await bootsWith(call, make, check), 1);
  });

  it('runs a function once for each iteration, whether that boots or not', async () => {
    let asked = 0;
    const same = () => (asked++, 'same');
    const stub = (type) => Stub(type, (it: any) => on(it).dir.answers(same));
    assert.deepEqual([await bootsWith(call, () => ({ dir: same })), await bootsWith(call, stub), asked], [1, 1, 6]);
    assert.deepEqual([await bootsWith(call, () => ({ dir: () => asked++ })), asked], [3, 9]);
  });

  it('takes a change to an argument for an answer', async () => {
    const dirs = ['one', 'one', 'two'];
    const filling = (_type, spec) => ({ dir: (options) => void (options.dir = spec.dir = dirs.shift()) });
    const read = (config, options: any = {}) => (config.dir(options), options.dir);
    assert.equal(await bootsWith(read, filling, (spec) => assert.equal(spec.store.dir, spec.dir)), 2);
  });

  it('tries a failed boot again only on other answers', async () => {
    const { Config, Store, registrations } = storing((config) => assert.equal(config.dir(), 'good'));
    let boots = 0;
    const definition = nest.boot(nest.prepare(registrations, () => boots++) as never, {});
    const dirs = ['bad', 'bad', 'good'];
    const outcomes = await run(() => {
      @Spec
      @Context(definition)
      class FolderSpec {
        @SpecBean(Config) config = Stub(Config, (it) => on(it).dir().returns(dirs.shift()));
        @Autowired(Store) store;
        @Where(ROWS) works() {}
      }
    });
    assert.deepEqual([boots, ...outcomes.map(({ state }) => state)], [2, 'failed', 'failed', 'passed']);
  });

  it('boots once for a method that gives no answer', async () => {
    const lines = [];
    const logger = () => ({
      dir(line) {
        lines.push(line);
      },
    });
    assert.deepEqual([await bootsWith(call, logger), lines], [1, ['key', 'key', 'key']]);
  });
});
