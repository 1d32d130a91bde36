// The members of jest that the binding relies on, and that jest does not promise.
import { allOf, checkAge, checkMembers, unsupported, versionSeenFrom, type Library } from '@specbean/core';
import { loadedFile } from '../loaded-files.js';

/** Node's own process, where this code runs in a sandbox. */
let outside: NodeJS.Process | undefined;
let isChecked = false;

export const JEST: Library = {
  name: 'jest',
  supported: '29 from 29.5, or 30, with its default testRunner, jest-circus',
  // A worker loads nothing of the package jest itself, but these two are released with it.
  version() {
    const requireFrom = outside?.getBuiltinModule('node:module').createRequire;
    const inPackage = (name: string): string | undefined =>
      versionSeenFrom(loadedFile(new RegExp(`[\\\\/]${name}[\\\\/]build[\\\\/]`), requireFrom), name);
    return inPackage('jest-runner') ?? inPackage('jest-config') ?? versionSeenFrom(process.argv[1], 'jest');
  },
};

export function checkJestVersion(): void {
  checkAge(JEST, '29.5');
}

export function checkState(state: { readonly parentProcess?: NodeJS.Process } | undefined): void {
  if (isChecked) return;
  outside = state?.parentProcess;
  checkJestVersion();
  if (!state) throw unsupported(JEST, 'JEST_STATE_SYMBOL');
  checkMembers(JEST, 'State', state, {
    ...allOf('object', ['parentProcess', 'rootDescribeBlock', 'currentDescribeBlock']),
    testTimeout: 'number',
    hasStarted: 'boolean',
    currentlyRunningTest: 'present',
  });
  checkMembers(JEST, 'DescribeBlock', Reflect.get(state, 'rootDescribeBlock'), {
    ...allOf('array', ['children', 'hooks']),
    type: (type) => type === 'describeBlock',
    parent: 'present',
  });
  isChecked = true;
}

const TEST = { ...allOf('present', ['status', 'concurrent', 'fn']), errors: 'array', name: 'string' } as const;

export function checkTest(test: unknown): void {
  checkMembers(JEST, 'TestEntry', test, TEST);
}

export function checkHook(hook: unknown): void {
  checkMembers(JEST, 'Hook', hook, { fn: 'function' });
}
