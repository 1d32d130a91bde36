import assert from 'node:assert/strict';
import {
  AutoCleanup,
  Autowired,
  CONTAINER,
  Context,
  DirtiesContext,
  Feature,
  Ignore,
  Mock,
  RestoreEnv,
  Retry,
  Rollup,
  Rule,
  Shared,
  Spec,
  SpecBean,
  SpecSpy,
  Stub,
  StubBeans,
  Timeout,
  Where,
  _,
  calls,
  defineDirective,
  equal,
  interaction,
  not,
  on,
} from 'specbean';
import { BEANS, expectedAnswer } from '../app.js';
import { escapes } from './plans.js';
import { TIME_LIMIT, type Place } from './saboteur.js';

export const FEATURES = ['in blocks', 'with assertions', 'in two steps'];

const DIRECTIVES = {
  Rollup,
  RestoreEnv,
  DirtiesContext,
  Ignore,
  Timeout: Timeout(TIME_LIMIT / 2),
  Retry: Retry({ count: 1 }),
  'Retry with fixtures': Retry({ count: 1, withFixtures: true }),
};

/** A feature that is retried recovers, if all that happens to it is one fault of its own. */
export function recovers({ rare }, { faults }) {
  const [{ point, kind } = {} as any, other] = faults;
  return rare?.startsWith('Retry') && !other && point === 'feature' && !escapes(kind);
}

/**
 * Declares the spec of a plan. Each iteration checks that the app gives just the answers of its own doubles, and that
 * nobody else uses those.
 */
export function declareRandomSpec(plan, world) {
  const { saboteur, types, Calendar, get } = world;
  const swaps = Object.entries<string>(plan.swaps).filter(([, double]) => double);
  const whole = { spec: plan.name };
  const tries = new Map();
  /** The iteration that is running; a spare instance has none. */
  let running: Place | undefined;

  const rowOf = ({ feature, row }: Place) => plan.features[feature].rows[row];
  const faultsOf = (place: Place) =>
    place.row === undefined ? [(plan.features[place.feature] ?? plan).fault] : rowOf(place).faults;

  function at(point, place: Place | undefined, instance?) {
    if (!place) return undefined;
    const isOver =
      point === 'feature' && recovers(plan.features[place.feature], rowOf(place)) && tries.has(rowOf(place));
    if (point === 'feature') tries.set(rowOf(place), true);
    return saboteur.at(point, place, isOver ? [] : faultsOf(place), () => disturb(instance));
  }

  async function disturb(instance) {
    const attempts = [
      ...BEANS.map((name) => async () => (await get(world.container, types[name])).answer('a sleeper')),
      ...BEANS.map((name) => async () => on(await get(world.container, types[name])).answer.returns('a sleeper')),
      ...swaps.map(
        ([name]) =>
          () =>
            instance[name].answer('asker' in instance ? instance.asker : 'a sleeper'),
      ),
      () => get(world.container, Calendar),
      () => calls(1, _).answer('nobody'),
      () => (instance.owner = 'a sleeper'),
    ];
    for (const attempt of attempts)
      await Promise.resolve()
        .then(attempt)
        .catch(() => {});
  }

  function placeOf({ feature, iteration }): Place {
    return { ...whole, feature: feature && FEATURES.indexOf(feature.name), row: iteration?.index };
  }

  const intercepting = (point) => async (invocation) => {
    const place = placeOf(invocation);
    if (point === 'iteration') {
      running = place;
      world.iterations++;
      invocation.defer(() => at('deferred step', place));
    }
    await at(`before ${point}`, place);
    await invocation.proceed();
    await at(`after ${point}`, place);
  };

  const Sabotaged = defineDirective({
    visitSpec(spec) {
      const points = ['sharedInitializer', 'spec', 'setupSpec', 'feature', 'iteration', 'initializer'] as const;
      for (const point of [...points, 'setup', 'featureMethod', 'cleanup', 'cleanupSpec'] as const) {
        spec.intercept(point, intercepting(point));
      }
    },
  });

  function Planned(index): MethodDecorator {
    const { data, rows, directives, rare } = plan.features[index];
    async function* lazyRows() {
      for (const row of rows.keys()) yield { row };
      await at('data', { ...whole, feature: index });
    }
    const where = data === 'none' ? [] : [Where(data === 'rows' ? rows.map((_row, row) => ({ row })) : lazyRows)];
    const names = [...directives, rare].filter((name) => name && (name !== 'Rollup' || data !== 'none'));
    return (...method) => [...where, ...names.map((name) => DIRECTIVES[name])].forEach((each) => each(...method));
  }

  function Swapping(type) {
    Object.defineProperty(type, 'name', { value: plan.name });
    for (const [name, double] of swaps) {
      if (double === 'StubBeans') StubBeans(types[name])(type);
      else (double === 'spy' ? SpecSpy : SpecBean)(types[name])(type.prototype, name);
      if (double === 'shared mock') Shared(() => Mock(types[name]))(type.prototype, name);
    }
    if (plan.wiresEarly) [Shared, Autowired(CONTAINER)].forEach((each: any) => each(type.prototype, 'early'));
    if (plan.fault?.point === 'boot') Autowired('BROKEN')(type.prototype, 'broken');
    if (plan.dirties) DirtiesContext(type);
  }

  @Context(world.definitionFor(plan))
  abstract class Base {
    place = running;
    /** What this iteration asks with, by which doubles tell its calls from any other's. */
    asker = Symbol(JSON.stringify(running));
    @Shared owner = (void at('shared field', whole), undefined);
    @Shared @AutoCleanup sharedResource = { close: () => at('shared close()', whole, this) };
    @Autowired(CONTAINER) container;

    setup() {
      return at('base setup()', this.place, this);
    }
    cleanup() {
      return at('base cleanup()', this.place, this);
    }
  }

  @Spec
  @Sabotaged
  @Swapping
  class RandomSpec extends Base {
    strangers = [];
    isReady = false;
    @Rule rule = intercepting('rule');
    @AutoCleanup resource = { close: () => (world.open.delete(this), at('close()', this.place, this)) };

    constructor() {
      super();
      void at('field', this.place);
      world.open.add(this);
      for (const [name, double] of swaps) {
        if (double === 'stub') this[name] = Stub(types[name]);
        if (double === 'fake') this[name] = this.fake(name);
      }
    }

    setupSpec() {
      return at('setupSpec()', whole, this);
    }

    setup() {
      world.container = this.container;
      this.owner = this.asker;
      for (const [name, double] of swaps) {
        if (double.endsWith('mock') || double === 'spy') calls(0, this[name]).answer(not(this.asker));
        if (double.endsWith('mock') || double === 'stub') on(this[name]).answer(this.asker).returns(this.doubled(name));
      }
      this.isReady = true;
      return at('setup()', this.place, this);
    }

    @Planned(0)
    async 'in blocks'() {
      when: await at('feature', this.place, this);
      const answers = await this.ask();
      then: interaction(() => this.expectCalls());
      equal(answers, this.expected());
      cleanup: this.markRun();
    }

    @Planned(1)
    @Feature
    async 'with assertions'() {
      this.markRun();
      assert.deepEqual(await this.ask(), this.expected());
      await at('feature', this.place, this);
      assert.deepEqual(await this.ask(), this.expected());
    }

    @Planned(2)
    async 'in two steps'() {
      given: this.markRun();
      when: await this.ask();
      then: interaction(() => this.expectCalls());
      when: await at('feature', this.place, this);
      await this.ask();
      then: interaction(() => this.expectCalls());
    }

    async cleanup() {
      if (this.isReady) assert.deepEqual([await this.ask(), this.owner], [this.expected(), this.asker]);
      assert.deepEqual(this.strangers, []);
      await at('cleanup()', this.place, this);
    }

    cleanupSpec() {
      return at('cleanupSpec()', whole, this);
    }

    fake(name) {
      const answer = (asker) => {
        if (asker !== this.asker) this.strangers.push(asker);
        return this.doubled(name);
      };
      return { answer, zone: () => 'fake' };
    }

    doubled(name) {
      const double = plan.swaps[name];
      if (double === 'StubBeans') return '';
      return double && double !== 'spy' ? `${double} of ${this.asker.description}` : undefined;
    }

    async ask() {
      const { asks, buildsCalendar } = rowOf(this.place);
      if (buildsCalendar) await get(this.container, Calendar);
      const answers = [];
      for (const name of asks) answers.push((await get(this.container, types[name])).answer(this.asker));
      return answers;
    }

    expected(reached?) {
      return rowOf(this.place).asks.map((name) => expectedAnswer(name, (each) => this.doubled(each), reached));
    }

    expectCalls() {
      const reached = [];
      this.expected((name) => reached.push(name));
      for (const [name, double] of swaps) {
        const count = reached.filter((each) => each === name).length;
        if (double === 'spy') calls(count, this[name]).answer(this.asker);
        if (double.endsWith('mock')) calls(count, this[name]).answer(this.asker).returns(this.doubled(name));
      }
    }

    markRun() {
      world.ran.add(rowOf(this.place));
    }
  }
}
