// Many iterations with swapped beans, and what is left of them. docs/reliability.md tells the method.
import assert from 'node:assert/strict';
import {
  Autowired,
  CONTAINER,
  Context,
  Mock,
  Rollup,
  Shared,
  Spec,
  SpecBean,
  SpecSpy,
  Stub,
  Where,
  _,
  calls,
  on,
} from 'specbean';
import { passes } from '../support/embedded.js';
import { beans } from './app.js';
import { isLong } from './settings.js';
import { collectGarbage, onEachTarget } from './targets.js';

const ITERATIONS = isLong ? 100_000 : 200;
/** Mocha keeps a test for each of these, so they are not weighed. What they used must go all the same. */
const UNROLLED = isLong ? 1000 : 20;
const WARM_UP = isLong ? 5000 : 100;
/** Compiled code and the tables of weak maps come and go by some hundred kilobytes. */
const GROWTH_ALLOWED = 2 ** 20;
/** A weak map's table grows to hold all that dies between two collections. Left to V8, that varies by megabytes. */
const COLLECTED_EVERY = 500;
const WATCHED = 100;
const MEASUREMENTS = isLong ? 4 : 1;

function* numbers(count) {
  for (let index = 0; index < count; index++) yield { index };
}

await onEachTarget(['boot', 'live', 'existing'], async ({ define, get, mode }) => {
  // These rows are slow, and the mode makes little difference to them.
  const transientCount = isLong ? 1000 : mode === 'live' ? 250 : 1;
  const { types, Calendar, registrations } = beans();
  const { definition } = await define(registrations);
  const watched: { what: string; ref: WeakRef<object> }[] = [];
  const heap = [];
  const transients: WeakRef<object>[] = [];
  let kept, transientsInUse;

  await passes(
    () => {
      @Spec
      @Context(definition)
      class BusySpec {
        @SpecBean(types.Gateway) gateway;
        @SpecBean(types.Store) store = { answer: () => 'fake' };
        @SpecBean(types.Audit) audit = Stub(types.Audit, (audit) => on(audit).answer(_).returns('stub'));
        @Shared @SpecBean(types.Clock) clock = Mock(types.Clock);
        @SpecSpy(types.Checkout) checkout;
        @SpecSpy(types.Ticket) ticket;
        @Autowired(CONTAINER) container;

        async iterate(isWatched) {
          const asker = { ballast: Array.from({ length: 100 }) };
          calls(1, this.gateway).answer(asker).returns('mock');
          calls(1, this.clock).answer(asker).returns('shared');
          calls(1, this.checkout).answer(asker);
          calls(1, this.ticket).answer(asker);
          const ask = async (type) => (await get(this.container, type)).answer(asker);
          assert.deepEqual(
            [await ask(types.Checkout), await ask(types.Audit)],
            ['Checkout(fake,mock,Ticket(shared))', 'stub'],
          );
          const calendar = await get(this.container, Calendar);
          assert.ok(calendar instanceof Calendar);
          const used = { instance: this, mock: this.gateway, fake: this.store, stub: this.audit, argument: asker };
          if (isWatched)
            watched.push(...Object.entries(used).map(([what, each]) => ({ what, ref: new WeakRef(each) })));
        }

        @Where(() => numbers(WARM_UP + ITERATIONS))
        @Rollup
        async 'rolled up'({ index }) {
          const done = index + 1 - WARM_UP;
          await this.iterate(index % ((WARM_UP + ITERATIONS) / WATCHED) === 0);
          if (done >= 0 && done % (ITERATIONS / MEASUREMENTS) === 0) heap.push(await collectGarbage());
          else if (done % COLLECTED_EVERY === 0) gc();
        }

        // Whoever got a transient may still hold it, so each iteration patches the latest of the earlier ones too.
        @Where(() => numbers(transientCount))
        @Rollup
        async 'builds transients'({ index }) {
          transients.push(new WeakRef(await get(this.container, types.Ticket)));
          if (index < transientCount - 1) return;
          await collectGarbage();
          transientsInUse = transients.filter((ref) => ref.deref()).length;
        }

        @Where([...numbers(UNROLLED)])
        unrolled(_row) {
          return this.iterate(true);
        }

        // The app is still open here, and mocha still has its tests.
        @Where([{}])
        async 'counts what is kept'(_row) {
          await collectGarbage();
          kept = watched.flatMap(({ what, ref }, index) => (ref.deref() ? `${what} ${index}` : []));
        }
      }
    },
    { timeout: 60_000 },
  );

  assert.equal(watched.length, (WATCHED + UNROLLED) * 5);
  assert.deepEqual(kept, []);
  assert.ok(transientsInUse < 200, `${transientsInUse} of ${transientCount} transients were still in use`);
  const growth = heap.slice(1).map((bytes) => bytes - heap[0]);
  const inKilobytes = growth.map((bytes) => Math.round(bytes / 1024)).join(', ');
  assert.equal(growth.length, MEASUREMENTS);
  assert.ok(Math.max(...growth) < GROWTH_ALLOWED, `the heap grew by ${inKilobytes} kB`);
  return `${ITERATIONS} iterations; the heap grew by ${inKilobytes} kB; ${transientsInUse} of ${transientCount} transients in use`;
});
