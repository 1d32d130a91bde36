import { describeMock, divertedAs, isDiverted, ownMember } from '@specbean/mock';
import { isPrimitive } from './replacement.js';
import type { Swap } from './swap.js';

/** A mock or a replaced bean has none that matter. A spied bean's are given as they are without the spy's patches. */
export function ownMembers(holder: unknown): [string, PropertyDescriptor][] {
  if (isPrimitive(holder)) return [];
  const object = holder as object;
  const kind = describeMock(object)?.kind;
  if (kind && !(kind === 'spy' && isDiverted(object))) return [];
  const members: [string, PropertyDescriptor][] = [];
  for (const key of Object.getOwnPropertyNames(holder)) {
    const member = ownMember(object, key);
    const patch = kind && divertedAs(object, key);
    if (member && !patch) members.push([key, member]);
    // The prototype of a patch is the function that it stands for.
    else if (patch === 'method' && !(key in (Reflect.getPrototypeOf(object) ?? {})))
      members.push([key, { ...member, value: Object.getPrototypeOf(member?.value) as unknown }]);
  }
  return members;
}

/**
 * Until the swap is restored, the field gives what `read` does, or what the app has assigned to it since. A sealed
 * holder's can only be assigned.
 */
export function overlayField(
  swap: Swap,
  holder: object,
  key: string,
  field: PropertyDescriptor,
  read: () => unknown,
): void {
  let current = read;
  const accessor = { get: () => current(), set: (given: unknown) => (current = () => given) };
  Reflect.defineProperty(holder, key, field.configurable ? accessor : { value: read() });
  swap.onRestore(() => Reflect.defineProperty(holder, key, field));
}
