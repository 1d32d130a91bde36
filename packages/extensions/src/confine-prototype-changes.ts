import { defineDirective, type AnyClass, type Directive, type Interceptor, type ModelNode } from '@specbean/core';
import { ArgumentCheck, CLASS } from './arguments.js';
import { putBack, reportStuck } from './members.js';

type Args = [type: AnyClass, ...more: AnyClass[]];

const NAME = 'ConfinePrototypeChanges';

/**
 * Undoes changes to the prototypes and static methods of these classes: after the feature and before `cleanup()`, or
 * on a spec after `cleanupSpec()`.
 */
export const ConfinePrototypeChanges: Directive<Args> = defineDirective<Args>({
  name: NAME,
  visitSpec: (spec, ...classes) => spec.intercept('spec', confining(spec, classes)),
  visitFeature: (feature, ...classes) => feature.intercept('featureMethod', confining(feature, classes)),
});

function confining(node: ModelNode, classes: AnyClass[]): Interceptor {
  new ArgumentCheck(node, NAME).list(classes, CLASS);
  return async (invocation) => {
    const restores = classes.flatMap((type) => [
      snapshot(type.prototype as object, `${type.name}.prototype`, () => true),
      snapshot(type, type.name, isBehaviour),
    ]);
    try {
      await invocation.proceed();
    } finally {
      const stuck = restores.flatMap((restore) => restore());
      reportStuck(invocation, node, NAME, stuck);
    }
  };
}

function snapshot(owner: object, name: string, isConfined: typeof isBehaviour): () => string[] {
  const parent = Reflect.getPrototypeOf(owner);
  const saved = new Map(Reflect.ownKeys(owner).map((key) => [key, Reflect.getOwnPropertyDescriptor(owner, key)]));
  return () => {
    const keys = [...saved.keys(), ...Reflect.ownKeys(owner)].filter(
      (key) => isConfined(saved.get(key)) || isConfined(Reflect.getOwnPropertyDescriptor(owner, key)),
    );
    const stuck = putBack(owner, new Map(keys.map((key) => [key, saved.get(key)]))).map((key) => `${name}.${key}`);
    return Reflect.setPrototypeOf(owner, parent) ? stuck : [...stuck, `the parent of ${name}`];
  };
}

/** A static field that holds data, such as a counter, is state and stays as it is. */
function isBehaviour(descriptor: PropertyDescriptor | undefined): boolean {
  return descriptor !== undefined && (!('value' in descriptor) || typeof descriptor.value === 'function');
}
