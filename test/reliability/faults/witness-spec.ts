import assert from 'node:assert/strict';
import { Autowired, CONTAINER, Context, Feature, Spec, SpecBean, isMock, on } from 'specbean';
import { BEANS, TRANSIENT, expectedAnswer } from '../app.js';

/** For each container, the singletons and bindings that a witness first found in it. */
const firstSights = new WeakMap();

/**
 * Declares a spec that checks that the app which the plan's spec used is as if it was never touched. In boot mode only a
 * spec that replaces the same beans gets that app.
 */
export function declareWitnessSpec(plan, { types, Calendar, get, bindings, mode, definition }) {
  const replaced = BEANS.filter((name) => mode === 'boot' && plan.swaps[name] && plan.swaps[name] !== 'spy');

  function Replacing(type) {
    Object.defineProperty(type, 'name', { value: `After${plan.name}` });
    for (const name of replaced) SpecBean(types[name])(type.prototype, name);
  }

  @Spec
  @Context(definition)
  @Replacing
  class WitnessSpec {
    @Autowired(CONTAINER) container;

    @Feature async 'finds the app untouched'() {
      for (const name of replaced) on(this[name]).answer('the witness').returns('replaced');
      const singletons = [];
      for (const name of BEANS) {
        const bean = await get(this.container, types[name]);
        const expected = expectedAnswer(name, (each) => (replaced.includes(each) ? 'replaced' : undefined));
        assert.equal(bean.answer('the witness'), expected);
        if (replaced.includes(name)) continue;
        assert.deepEqual(
          [isMock(bean), Reflect.ownKeys(bean), bean.destroyed],
          [false, ['dependencies', 'destroyed'], false],
        );
        if (!TRANSIENT.includes(name)) singletons.push(bean);
      }
      if (!replaced.includes('Clock')) assert.equal((await get(this.container, Calendar)).zone, 'real');

      const sight = [...singletons, ...(mode === 'boot' ? [] : bindings(this.container))];
      const first = firstSights.get(this.container) ?? sight;
      firstSights.set(this.container, first);
      assert.equal(sight.length, first.length);
      assert.ok(
        sight.every((each, index) => each === first[index]),
        'a singleton or a binding has changed',
      );
    }
  }
}
