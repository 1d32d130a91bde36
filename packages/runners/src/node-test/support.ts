// The members of node:test that the binding relies on, and that Node does not promise.
import { checkMembers, type Library } from '@specbean/core';

export const NODE: Library = { name: 'Node', supported: '20, 22 or 24', version: () => process.versions.node };

/** Node's suites and tests are of one class. */
export function checkSuite(suite: unknown): void {
  checkMembers(NODE, 'Test', suite, { subtests: 'array', parent: 'object', error: 'present', skipped: 'boolean' });
}

/** The hook's `parentTest` is the suite or test that it was declared in. */
export function checkHook(hook: { readonly parentTest?: unknown }, context: unknown): void {
  checkMembers(NODE, 'TestHook', hook, { parentTest: 'object' });
  checkMembers(NODE, 'Test', hook.parentTest, { subtests: 'array', signal: 'present', fn: 'function' });
  checkMembers(NODE, 'TestContext', context, { passed: 'boolean', fullName: 'string' });
}
