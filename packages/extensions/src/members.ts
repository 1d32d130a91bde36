import type { Invocation, ModelNode } from '@specbean/core';

/** Makes the member what it was; without a descriptor, absent. Gives the names of those for which that is refused. */
export function putBack(owner: object, members: Map<string | symbol, PropertyDescriptor | undefined>): string[] {
  return [...members].flatMap(([key, descriptor]) => {
    const isBack = descriptor ? Reflect.defineProperty(owner, key, descriptor) : Reflect.deleteProperty(owner, key);
    return isBack ? [] : [String(key)];
  });
}

/** Deferred, so that it is shown under the feature's own failure, and no directive excuses it. */
export function reportStuck(invocation: Invocation, node: ModelNode, directive: string, stuck: string[]): void {
  if (stuck.length === 0) return;
  const cause = `@${directive} cannot restore ${stuck.join(', ')}.`;
  invocation.defer(() =>
    Promise.reject(node.error(`${cause} Keep members configurable, and do not freeze the class.`)),
  );
}
