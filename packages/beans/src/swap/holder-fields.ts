import { describeMock, ownMember } from '@specbean/mock';
import { isPrimitive } from './replacement.js';
import type { Swap } from './swap.js';

export function ownMembers(holder: unknown): [string, PropertyDescriptor][] {
  if (isPrimitive(holder) || describeMock(holder)) return [];
  const members: [string, PropertyDescriptor][] = [];
  for (const key of Object.getOwnPropertyNames(holder)) {
    const member = ownMember(holder as object, key);
    if (member) members.push([key, member]);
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
