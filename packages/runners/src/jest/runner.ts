import { createRequire } from 'node:module';
import { endRun, noteFailure, type RegisteredSpec, type Test } from '@specbean/core';
import type { Binding } from '../binding.js';
import { moveAhead } from '../run-order.js';
import { EXCLUDED, LONGEST, SpecDriver } from '../spec-driver.js';
import { circusState, errorsOf, keepOrder, lastInFile, markSkipped, type Block, type JestTest } from './internals.js';
import { checkTest } from './support.js';

type Declare = (name: string, body: () => Promise<void>, timeout: number) => void;

interface JestGlobals {
  readonly describe: (name: string, declare: () => void) => void;
  readonly test: Declare & { readonly skip: (name: string, body: () => void) => void };
  readonly afterAll: (hook: () => Promise<void>, timeout: number) => void;
  readonly expect: { getState(): { readonly testPath: string } };
}

const tests = new Map<Test, JestTest>();
let isEndAsked = false;

export const jestBinding: Binding = {
  name: 'jest',
  get api() {
    return globals();
  },
  declare,
  endAfterTests,
};

function declare(spec: RegisteredSpec): void {
  const state = circusState();
  const { describe, test, afterAll } = globals();
  const driver = new SpecDriver(spec, { process: state.parentProcess, timeLimit: () => state.testTimeout });
  endAfterTests();
  describe(spec.model.name, () => {
    const block = state.currentDescribeBlock;
    for (const each of spec.tests) {
      const body = async (): Promise<void> => {
        if (await driver.run(each)) markSkipped(tests.get(each)!);
      };
      test(each.name, body, LONGEST);
      tests.set(each, block.children.at(-1) as JestTest);
    }
    if (spec.tests.length === 0) test.skip(EXCLUDED, () => {});
    checkTest(block.children[0]);
    afterAll(() => driver.close(), LONGEST);
    keepOrder(block);
    for (let inner: Block = block; spec.runsFirst && inner.parent; inner = inner.parent) {
      moveAhead(inner, inner.parent.children);
    }
  });
}

function endAfterTests(): void {
  if (isEndAsked) return;
  isEndAsked = true;
  lastInFile(() => globals().afterAll(endFile, LONGEST));
}

function endFile(): Promise<void> {
  for (const [test, declared] of tests) {
    const errors = errorsOf(declared);
    if (errors.length > 0) noteFailure(test, errors);
  }
  return endRun(globals().expect.getState().testPath);
}

/** Jest answers to this name itself, also with `injectGlobals: false`. */
function globals(): JestGlobals {
  return createRequire(import.meta.url)('@jest/globals') as JestGlobals;
}
