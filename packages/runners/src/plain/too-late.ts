import { errorAt, type TestGroup } from '@specbean/core';

/** For a group that is declared inside a test or a hook, where it would have no effect. */
export function tooLate({ name, site }: TestGroup): Error {
  return errorAt(site, `${name}: the tests are running already. Call it in the body of a describe block.`);
}
