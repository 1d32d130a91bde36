import { isDeepStrictEqual } from 'node:util';
import { targetOf } from './plans.js';

/** Gives `{}` for an iteration that agrees with the oracle, or else `{ refusal }` or `{ fault, detail }`. */
export function judge(app, spec, outcome, got, wanted) {
  if (outcome?.state === 'failed') return judgeFailure(app, spec, outcome.error);
  if (outcome?.state !== 'passed' || !got) return { fault: 'the iteration did not run', detail: '' };
  if (isDeepStrictEqual(got, wanted)) return {};
  const [mine, theirs] = [got, wanted].map(linesOf);
  const differing = Object.keys(theirs).filter((key) => mine[key] !== theirs[key]);
  return {
    fault: `passed, but ${symptomOf(spec, got, wanted)}`,
    detail: differing.map((key) => `${key}\n  oracle:   ${theirs[key]}\n  specbean: ${mine[key]}`).join('\n'),
  };
}

function judgeFailure(app, spec, { name, message, stack, cause }) {
  const fault = (why) => ({ fault: why, detail: stack });
  // Later errors are appended to the first. They may follow from a refusal, so the first one decides.
  const [first] = message.split('\n\nAlso failed');
  if (name !== 'SpecError' || cause instanceof TypeError) return fault('failed with a raw error');
  // What an earlier test's double left behind cannot always be undone.
  if (first.startsWith(spec.name) && first.includes('an earlier test')) return { refusal: reasonIn(first, app) };
  if (spec.swaps.length === 0) return fault('failed with nothing replaced');
  const names = spec.swaps.flatMap(({ bean }) => [bean, targetOf(app.beans, bean).name]);
  const isNamed = first.includes(spec.name) && names.some((each) => first.includes(each));
  if (!isNamed) return fault('failed without naming the spec and the bean');
  return { refusal: reasonIn(first, app) };
}

/** The first sentence without the names and places in it, so that like refusals are counted together. */
function reasonIn(message, { beans }) {
  return message
    .replace(/^.*?Random\d+\S* /, '')
    .split(/\.\s|\n/)[0]
    .replaceAll(new RegExp(`'?(${beans.map(({ name }) => name).join('|')})\\w*'?`, 'g'), 'X')
    .replaceAll(/\S+:\d+(:\d+)?/g, '…');
}

function linesOf({ answers, ran, calls }) {
  const ofDoubles = Object.entries<any>(calls).flatMap(([bean, methods]) =>
    Object.entries<string[]>(methods).map(([method, list]) => [`calls of ${bean}.${method}`, list.join(', ')]),
  );
  return { answers: answers.map(String).join(', '), 'real methods': ran.join(', '), ...Object.fromEntries(ofDoubles) };
}

function symptomOf(spec, got, wanted) {
  if (spec.swaps.length === 0) return 'the app differs with nothing replaced';
  const surplusOf = ({ bean }) => got.calls[bean].answer.length - wanted.calls[bean].answer.length;
  // A call that one double misses runs real code, which may call the other, so a miss is looked for first.
  const missed = spec.swaps.find((swap) => surplusOf(swap) < 0);
  if (missed) return `${missed.double === 'spy' ? 'a spy' : 'a replacement'} missed calls`;
  if (spec.swaps.some((swap) => surplusOf(swap) > 0)) return 'a double got calls that were not for it';
  return 'something else differs';
}
