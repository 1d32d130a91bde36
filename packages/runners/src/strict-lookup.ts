import { isUnsupported, onRunEnd } from '@specbean/core';

/**
 * A stub looks its types up while the app calls it, and the app may catch what that throws. So an unsupported TypeScript
 * also fails the end of the run.
 */
export function strictLookup<Lookup extends { members(query: never): unknown }>(lookup: Lookup): Lookup {
  let failure: unknown;
  const fail = (): never => {
    const error = failure;
    failure = undefined;
    throw error;
  };
  const members = (query: never): unknown => {
    try {
      return lookup.members(query);
    } catch (error) {
      if (isUnsupported(error) && !failure) {
        failure = error;
        onRunEnd(fail);
      }
      throw error;
    }
  };
  return { ...lookup, members };
}
