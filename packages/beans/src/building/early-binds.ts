import { types } from 'node:util';
import { ancestorsOf, guardClassOf, isCalledByLibrary, isWrapper, type Method } from '@specbean/mock';
import type { Undo } from '../adapter.js';
import { isPrimitive } from '../swap/replacement.js';

/**
 * A factory does not tell which class it builds, and may bind a method before it returns. So until undone, a class is
 * guarded as soon as the project's own code binds one of its methods, and the guard is bound in that one's place.
 */
export function guardBinds(): Undo {
  // oxlint-disable-next-line typescript/unbound-method
  const original = Function.prototype.bind;
  let isOver = false;
  function bind(this: Method, ...args: unknown[]): unknown {
    return Reflect.apply(original, (!isOver && guardOf(this, args[0])) || this, args);
  }
  Reflect.set(Function.prototype, 'bind', bind);
  return () => {
    isOver = true;
    if (Function.prototype.bind === bind) Reflect.set(Function.prototype, 'bind', original);
  };
}

function guardOf(method: Method, receiver: unknown): unknown {
  if (isPrimitive(receiver) || typeof receiver === 'function' || types.isProxy(receiver)) return undefined;
  if (types.isProxy(method) || isWrapper(method)) return undefined;
  const valueIn = (owner: object): unknown => Reflect.getOwnPropertyDescriptor(owner, method.name)?.value;
  const owner = ancestorsOf(receiver as object).find((each) => valueIn(each) === method);
  if (!owner || isCalledByLibrary()) return undefined;
  guardClassOf(receiver as object);
  return valueIn(owner);
}
