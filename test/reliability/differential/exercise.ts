// What an iteration does, which is the same in a spec and in the oracle.
import { targetOf } from './plans.js';

/** Each iteration's doubles answer in their own words, so that one which outlives its iteration shows. */
export const answerOf = (spec, row, { bean, double }) => `${double} ${bean} of ${spec.name}.${row}`;

/** Two definitions of an app that exists are two views of one container. */
export const siteOf = (target, definition) => (target.mode === 'existing' ? 'a' : 'ab'[definition]);

export const noCalls = () => ({ answer: [], sign: [] });

/** A double that is written by hand. It adds each question to `notes.calls`, and gives `notes.answer`. */
export function fake(notes) {
  return {
    answer: async (question) => (notes.calls.answer.push(question), notes.answer),
    sign: (question) => void notes.calls.sign.push(question),
  };
}

/** Gives the app's answers and the real methods that ran. `get` gets a token, and `wired` a spec's field. */
export async function exercise({ beans }, program, asks, get, wired = (bean) => get(program.tokenOf(bean))) {
  program.ran.length = 0;
  const answers = [];
  for (const { bean, from } of asks) {
    let found;
    if (from === 'root') found = await get(program.tokenOf(bean));
    else if (from === 'field') found = await wired(bean);
    else found = (await get('KEPT')).get(bean, from);
    answers.push(await found.answer(targetOf(beans, bean).name));
  }
  return { answers, ran: [...program.ran] };
}
