import { defineDirective, type AnyClass, type Decorator, type Interceptor, type ModelNode } from '@specbean/core';
import { ArgumentCheck, CLASS, type Expectation } from './arguments.js';
import { putBack, reportStuck } from './members.js';

type Args = [type: AnyClass, members: object];

const MEMBERS: Expectation = {
  wanted: 'an object with the methods to add',
  accepts: (value) =>
    typeof value === 'object' && value !== null && !Array.isArray(value) && Reflect.ownKeys(value).length > 0,
};

/**
 * Adds methods and accessors to a class's prototype while a spec, a feature or a fixture runs.
 *
 * @example
 * @Use(String, { shout() { return `${this.toUpperCase()}!`; } })
 */
export const Use: <T>(type: AnyClass<T>, members: object & ThisType<T>) => Decorator = defineDirective<Args>({
  name: 'Use',
  visitSpec: (spec, ...args) => spec.intercept('spec', using(spec, args)),
  visitFeature: (feature, ...args) => feature.intercept('featureMethod', using(feature, args)),
  visitFixture: (fixture, ...args) => fixture.intercept(fixture.name, using(fixture, args)),
});

function using(node: ModelNode, args: Args): Interceptor {
  new ArgumentCheck(node, 'Use').positional(args, CLASS, MEMBERS);
  const [type, members] = args;
  const prototype = type.prototype as object;
  const nameOf = (key: string | symbol): string => `${type.name}.prototype.${String(key)}`;
  return async (invocation) => {
    const saved = new Map<string | symbol, PropertyDescriptor | undefined>();
    try {
      for (const key of Reflect.ownKeys(members)) {
        saved.set(key, Reflect.getOwnPropertyDescriptor(prototype, key));
        const member = { ...Reflect.getOwnPropertyDescriptor(members, key), enumerable: false, configurable: true };
        if (!Reflect.defineProperty(prototype, key, member)) {
          throw node.error(`@Use cannot set ${nameOf(key)}, which is frozen or not configurable. Use a subclass.`);
        }
      }
      await invocation.proceed();
    } finally {
      reportStuck(invocation, node, 'Use', putBack(prototype, saved).map(nameOf));
    }
  };
}
