import type { Undo } from '../adapter.js';

/**
 * Until undone, a patched bean lists the keys that its substitute lists, so that spreading it gives the same. Undoing
 * also takes away the keys that the app added, which it meant for the substitute.
 */
export function mirrorKeys(instance: object, substitute: object): Undo {
  const known = new Map(Reflect.ownKeys(instance).map((key) => [key, isListed(instance, key)]));
  const listed = new Set<PropertyKey>(Reflect.ownKeys(substitute).filter((key) => isListed(substitute, key)));
  for (const [key, wasListed] of known) if (wasListed !== listed.has(key)) list(instance, key, !wasListed);
  return () => {
    for (const key of Reflect.ownKeys(instance)) {
      const wasListed = known.get(key);
      if (wasListed === undefined) Reflect.deleteProperty(instance, key);
      else if (wasListed !== isListed(instance, key)) list(instance, key, wasListed);
    }
  };
}

/** After a write, which may have given the substitute that key. */
export function mirrorKey(instance: object, substitute: object, key: PropertyKey): void {
  if (isListed(substitute, key)) list(instance, key, true);
}

function isListed(object: object, key: PropertyKey): boolean {
  return Object.prototype.propertyIsEnumerable.call(object, key);
}

function list(object: object, key: PropertyKey, enumerable: boolean): void {
  Reflect.defineProperty(object, key, { enumerable });
}
