// Specs that each replace other beans, in apps that hold a socket and a timer. docs/reliability.md tells the method.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:net';
import fc from 'fast-check';
import { Autowired, CONTAINER, Context, Feature, Spec, SpecBean, on } from 'specbean';
import { passes } from '../support/embedded.js';
import { collectGarbage, nextTurn, onEachTarget } from './targets.js';

const SPECS = 200;
const TOKENS = ['a', 'b', 'c', 'd', 'e', 'f', 'g', 'h'];

/** Each number stands for a set of tokens. */
const SETS = fc.shuffledSubarray([...Array(2 ** TOKENS.length).keys()], { minLength: SPECS, maxLength: SPECS });

const handles = () => process.getActiveResourcesInfo().toSorted();

await onEachTarget(['boot', 'live'], async ({ define, get, mode, seed }) => {
  const [sets] = fc.sample(SETS, { seed, numRuns: 1 });
  const open = new Set();
  const built: WeakRef<Listener>[] = [];
  let [mostOpen, inMemory] = [0, 0];

  class Listener {
    readonly server = createServer().listen(0, '127.0.0.1');
    readonly timer = setInterval(() => {}, 3_600_000);
    constructor() {
      built.push(new WeakRef(this));
      mostOpen = Math.max(mostOpen, open.add(this).size);
    }
    async destroy() {
      clearInterval(this.timer);
      await once(this.server.close(), 'close');
      open.delete(this);
    }
  }
  const services = TOKENS.map((token) => ({ token, factory: () => ({ answer: () => 'real' }) }));
  const app = await define([{ token: Listener }, ...services]);
  await nextTurn();
  const before = handles();

  const outcomes = await passes(
    () => {
      for (const set of sets) {
        const replaced = TOKENS.filter((_token, bit) => set & (1 << bit));
        const Replacing = (type) => replaced.forEach((token) => SpecBean(token)(type.prototype, token));
        @Spec
        @Context(app.definition)
        @Replacing
        class ReplacingSpec {
          @Autowired listener: Listener;
          @Autowired(CONTAINER) container;

          @Feature async 'meets its own mocks'() {
            for (const token of replaced) on(this[token]).answer().returns('mock');
            for (const token of TOKENS) {
              assert.equal((await get(this.container, token)).answer(), replaced.includes(token) ? 'mock' : 'real');
            }
            if (set !== sets.at(-1)) return;
            await collectGarbage();
            inMemory = built.filter((ref) => ref.deref()).length;
          }
        }
      }
    },
    { timeout: 60_000 },
  );

  const boots = mode === 'boot' ? SPECS : 1;
  assert.deepEqual(
    { specs: outcomes.length, boots: app.boots, mostOpen, inMemory, leftOpen: open.size },
    { specs: SPECS, boots, mostOpen: 1, inMemory: 1, leftOpen: 0 },
  );
  // On a busy machine, one collection may not be enough.
  for (let round = 0; round < 5; round++) await collectGarbage();
  assert.deepEqual(handles(), before);
  assert.equal(built.filter((ref) => ref.deref()).length, 0, 'a closed app is still in memory');
  return `${SPECS} specs, ${boots} boots, at most ${mostOpen} open, no handle left`;
});
