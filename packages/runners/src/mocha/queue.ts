// Mocha works through a copy of a suite's list of tests, with `shift` and, for a retry, `unshift`.
import { unsupported } from '@specbean/core';
import type { MochaTest, Suite, TestBody } from './internals.js';
import { MOCHA } from './support.js';

/** From this length on, a queue is worth taking over for speed alone. */
export const LONG = 1000;

/** Takes over the copy, and gives a way to add a test to it right after the running one. */
export function openQueue(suite: Suite): (after: MochaTest, title: string, body: TestBody) => void {
  const added = new WeakSet<MochaTest>();
  let queue: MochaTest[] | undefined;
  const slice = (...range: [number?, number?]): MochaTest[] => {
    if (range.length > 0) return Array.prototype.slice.apply(suite.tests, range) as MochaTest[];
    queue = suite.tests.filter((test) => !added.has(test));
    return queue.length > LONG ? withQuickShift(queue) : queue;
  };
  // A new list, as for `.only`, gets the method too.
  let tests: MochaTest[];
  const adopt = (list: MochaTest[]): void =>
    void (tests = Object.defineProperty(list, 'slice', { value: slice, configurable: true }));
  adopt(suite.tests);
  Object.defineProperty(suite, 'tests', { get: () => tests, set: adopt, configurable: true, enumerable: true });
  return (after, title, body) => {
    if (!queue) throw unsupported(MOCHA, 'way to take tests while it runs, which lazy rows need without @Rollup');
    const test = new (after.constructor as new (title: string, body: TestBody) => MochaTest)(title, body);
    Object.assign(test, { file: after.file });
    added.add(test);
    suite.addTest(test);
    queue.unshift(test);
  };
}

/**
 * V8 often moves all of a long array for each `shift`, which for 100,000 rows takes as long as running them. So the
 * first `shift` turns the array round, and from then on its front is its end. Only `shift`, `unshift` and `length`
 * hide that.
 */
function withQuickShift(queue: MochaTest[]): MochaTest[] {
  const replace = (name: string, value: Function): MochaTest[] =>
    Object.defineProperty(queue, name, { value, configurable: true });
  return replace('shift', () => {
    replace('shift', () => queue.pop());
    replace('unshift', (...tests: MochaTest[]) => queue.push(...tests.reverse()));
    return queue.reverse().pop();
  });
}
