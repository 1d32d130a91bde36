import { createRequire } from 'node:module';
import { endRun, type RegisteredSpec } from '@specbean/core';
import type { Binding } from '../binding.js';
import { moveAhead } from '../run-order.js';
import { EXCLUDED, LONGEST, SpecDriver } from '../spec-driver.js';
import { circusState, keepOrder, lastInFile, markSkipped, type Block, type JestTest } from './internals.js';

type Declare = (name: string, body: () => Promise<void>, timeout: number) => void;

interface JestGlobals {
  readonly describe: (name: string, declare: () => void) => void;
  readonly test: Declare & { readonly skip: (name: string, body: () => void) => void };
  readonly afterAll: (hook: () => Promise<void>, timeout: number) => void;
  readonly expect: { getState(): { readonly testPath: string } };
}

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
    for (const [index, each] of spec.tests.entries()) {
      const body = async (): Promise<void> => {
        if (await driver.run(each)) markSkipped(declared[index] as JestTest);
      };
      test(each.name, body, LONGEST);
    }
    if (spec.tests.length === 0) test.skip(EXCLUDED, () => {});
    const declared = [...block.children];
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
  const { afterAll, expect } = globals();
  lastInFile(() => afterAll(() => endRun(expect.getState().testPath), LONGEST));
}

/** Jest answers to this name itself, also with `injectGlobals: false`. */
function globals(): JestGlobals {
  return createRequire(import.meta.url)('@jest/globals') as JestGlobals;
}
