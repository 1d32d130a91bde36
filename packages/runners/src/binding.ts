import { SpecError, unsupported, useTransformAdvice, type RegisteredSpec } from '@specbean/core';
import { JEST } from './jest/support.js';
import { isInMocha, mochaBinding } from './mocha/runner.js';

/** What specbean needs of a test runner. */
export interface Binding {
  readonly name: 'mocha' | 'vitest' | 'jest' | 'node:test';
  /** The runner's own `describe`, `it` and hooks, also where they are not globals. */
  readonly api: object;
  /** Declares a spec's tests. */
  declare(spec: RegisteredSpec): void;
  /**
   * Has the apps closed and the results stored after the last test that shares this process or sandbox. Call it while
   * tests are declared, as often as you like.
   */
  endAfterTests(): void;
}

/** The one line of configuration that each runner needs. */
const SETUP = {
  mocha: "Run it with: npx mocha --require specbean/register 'test/**/*.spec.ts'",
  vitest: "Add to vitest's configuration: plugins: [specbean()], with import { specbean } from 'specbean/vitest'",
  'node:test': 'Run it with: node --require specbean/node-test --test',
};

const TRANSFORM_ADVICE: Record<Binding['name'], string> = {
  mocha: 'run with --require specbean/register',
  vitest: 'let vitest load the TypeScript source, so that the specbean plugin sees it',
  jest:
    "give jest preset: 'specbean/jest' and no other transform for .ts files, or wrap that: " +
    "['specbean/jest', { wrap: 'ts-jest' }]",
  'node:test': 'let node --require specbean/node-test load the TypeScript source',
};

let bound: Binding | undefined;

export function bind(binding: Binding): void {
  bound = binding;
  useTransformAdvice(TRANSFORM_ADVICE[binding.name]);
}

/**
 * The runner that has loaded this code. Mocha needs no binding beforehand, since it runs compiled specs as they are.
 * @param refuse makes the error where there is none, from its cause and mend.
 */
export function boundRunner(refuse: (cause: string) => Error = (cause) => new SpecError(cause)): Binding {
  if (bound) return bound;
  if ('__vitest_worker__' in globalThis) throw refuse(`vitest runs it without specbean's plugin. ${SETUP.vitest}`);
  if (isInMocha()) return mochaBinding;
  // Jest would be bound by now, had its sandbox been recognised.
  if (process.env.JEST_WORKER_ID && 'expect' in globalThis) throw unsupported(JEST, 'jest-native-promise');
  if (process.env.NODE_TEST_CONTEXT || process.execArgv.includes('--test')) {
    throw refuse(`node:test runs it without specbean's binding. ${SETUP['node:test']}`);
  }
  throw refuse(
    `it was not loaded by a test runner. ${SETUP.mocha}\nFor vitest, jest and node:test see docs/runners.md.`,
  );
}

export function declareSpec(spec: RegisteredSpec): void {
  boundRunner((cause) => spec.model.error(cause)).declare(spec);
}
