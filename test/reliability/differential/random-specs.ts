// Runs a plan's specs under specbean. They only record, since a spec that judged itself would rely on what is tested.
import {
  Autowired,
  CONTAINER,
  Context,
  Feature,
  Mock,
  Spec,
  SpecBean,
  SpecSpy,
  Where,
  _,
  calls,
  captor,
} from 'specbean';
import { run } from '../../support/embedded.js';
import { answerOf, exercise, fake, noCalls, siteOf } from './exercise.js';
import { targetOf } from './plans.js';
import { load } from './program.js';
import { WIRINGS } from './wiring.js';

/** Gives the runner's outcomes, and what each iteration recorded, by the spec's name and the row. */
export async function runSpecs(target, { app, specs }) {
  const program = load(app);
  WIRINGS[target.name].decorate(program);
  const definitions = await define(target, app, program);
  const records = Object.fromEntries(specs.map(({ name }) => [name, []]));
  const world = { target, app, program, definitions, records };
  const outcomes = await run(() => specs.forEach((spec) => declareSpec(spec, world)), { timeout: 30_000 });
  return { outcomes, records };
}

async function define(target, app, program) {
  const sourceOf = (index) => WIRINGS[target.name].source(app, program, siteOf(target, index));
  if (target.mode !== 'existing') return [0, 1].map((index) => target.boot(sourceOf(index), { swap: target.mode }));
  const container = await target.create(sourceOf(0));
  // The option changes nothing here, but makes the second definition unequal to the first.
  return [target.adopt(container), target.adopt(container, { stubMissing: true })];
}

function declareSpec(spec, { target, app, program, definitions, records }) {
  const classOf = ({ bean }) => {
    const { type, shape } = program.registrations.find(({ name }) => name === targetOf(app.beans, bean).name);
    return shape === 'plain object' ? undefined : type;
  };

  function Planned(type) {
    Object.defineProperty(type, 'name', { value: spec.name });
    for (const { bean, double, adds } of spec.swaps) {
      const token = program.tokenOf(bean);
      (double === 'spy' ? SpecSpy(token) : SpecBean(token, { add: adds }))(type.prototype, `double${bean}`);
    }
    const wired = spec.iterations.flat().filter(({ from }) => from === 'field');
    for (const bean of new Set<string>(wired.map((ask) => ask.bean)))
      Autowired(program.tokenOf(bean))(type.prototype, `wired${bean}`);
  }

  @Spec
  @Context(definitions[spec.definition])
  @Planned
  class RandomSpec {
    @Autowired(CONTAINER) container;
    fakes = {};

    constructor() {
      for (const swap of spec.swaps) {
        const { bean, double } = swap;
        if (double === 'mock') this[`double${bean}`] = classOf(swap) ? Mock(classOf(swap)) : Mock();
        if (double === 'fake') this[`double${bean}`] = fake((this.fakes[bean] = { calls: noCalls() }));
      }
    }

    @Feature
    @Where(spec.iterations.map((_asks, row) => ({ row })))
    async records({ row }) {
      const listeners = spec.swaps.map((swap) => [swap.bean, this.listen(swap, row)]);
      const get = (token) => target.get(this.container, token);
      const result = await exercise(app, program, spec.iterations[row], get, (bean) => this[`wired${bean}`]);
      records[spec.name][row] = { ...result, calls: Object.fromEntries(listeners.map(([bean, got]) => [bean, got()])) };
    }

    /** Tells the double its answer, and gives a function that lists the calls that it has got. */
    listen(swap, row) {
      const answer = answerOf(spec, row, swap);
      if (swap.double === 'fake') {
        const notes = Object.assign(this.fakes[swap.bean], { answer });
        return () => structuredClone(notes.calls);
      }
      const [double, asked, signed] = [this[`double${swap.bean}`], captor(), captor()];
      const interaction = calls(_, double).answer(asked);
      if (swap.isAnswered) interaction.resolves(answer);
      calls(_, double).sign(signed);
      return () => ({ answer: [...asked.values], sign: [...signed.values] });
    }
  }
}
