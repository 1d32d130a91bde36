import { types } from 'node:util';

const known = new WeakMap<Function, boolean>();

/** Whether the source shows that a call gives undefined. In doubt, as for an arrow or a bound function, it does not. */
export function returnsNothing(method: Function): boolean {
  let verdict = known.get(method);
  if (verdict === undefined) {
    const source = Function.prototype.toString.call(method);
    const mayGive = /\breturn\b|\[native code\]|^[^{]*=>|^\(/.test(source);
    known.set(method, (verdict = !mayGive && !types.isAsyncFunction(method) && !types.isGeneratorFunction(method)));
  }
  return verdict;
}
