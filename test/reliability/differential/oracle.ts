// What an iteration should give: that of a new container with the override, new classes, and no specbean.
import { answerOf, exercise, fake, noCalls, siteOf } from './exercise.js';
import { targetOf } from './plans.js';
import { load } from './program.js';
import { WIRINGS } from './wiring.js';

export async function askOracle(target, app, spec, row) {
  const [overrides, spies, calls] = [new Map(), new Map(), {}];
  for (const swap of spec.swaps) {
    const { name } = targetOf(app.beans, swap.bean);
    const answer = swap.isAnswered ? answerOf(spec, row, swap) : undefined;
    calls[swap.bean] = noCalls();
    const notes = { calls: calls[swap.bean], answer };
    if (swap.double === 'spy') spies.set(name, notes);
    else overrides.set(name, fake(notes));
  }
  const program = load(app, (method, question) => {
    const spy = spies.get(question.split('>').at(-1));
    spy?.calls[method].push(question);
    return spy?.answer;
  });
  const wiring = WIRINGS[target.name];
  wiring.decorate(program);
  const container = await wiring.overridden(app, program, siteOf(target, spec.definition), overrides);
  return { ...(await exercise(app, program, spec.iterations[row], (token) => target.get(container, token))), calls };
}
