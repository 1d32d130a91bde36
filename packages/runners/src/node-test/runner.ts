import { AsyncResource } from 'node:async_hooks';
import type * as NodeTest from 'node:test';
import { Skip, endRun, type Test } from '@specbean/core';
import type { Binding } from '../binding.js';
import { LONGEST, SpecDriver } from '../spec-driver.js';
import { optionOf, testFile } from './command-line.js';

/** `Infinity` would inherit the limit of --test-timeout. */
const UNLIMITED = { timeout: LONGEST };

/** Call it outside any test: node:test tells where a hook belongs by the async context. */
export function nodeTestBinding(): Binding & { readonly hasBegun: () => boolean } {
  const topLevel = new AsyncResource('specbean');
  const api = process.getBuiltinModule('node:test');
  let hasBegun = false;
  // Added once the tests run, so that it comes after the user's own hooks.
  const addEnd = (): void => {
    if (!hasBegun) topLevel.runInAsyncScope(() => api.after(end, UNLIMITED));
    hasBegun = true;
  };
  return {
    name: 'node:test',
    api,
    hasBegun: () => hasBegun,
    endAfterTests: () => api.beforeEach(addEnd),
    declare(spec) {
      if (spec.tests.length === 0) return;
      const driver = new SpecDriver(spec, { process, timeLimit: () => Number(optionOf('--test-timeout') ?? 0) });
      void api.describe(spec.model.name, { ...UNLIMITED, concurrency: 1 }, () => {
        api.beforeEach(addEnd);
        for (const test of spec.tests) void api.it(test.name, UNLIMITED, (context) => run(driver, test, context));
        api.after(() => driver.close(), UNLIMITED);
      });
    },
  };
}

async function end(): Promise<void> {
  try {
    await endRun(testFile());
  } catch (error) {
    // Without isolation, Node 22 shows the failure of a root hook and exits with 0.
    process.exitCode = 1;
    throw error;
  }
}

async function run(driver: SpecDriver, test: Test, context: NodeTest.TestContext): Promise<void> {
  const skip = test.kind === 'lazy rows' ? await runRows(driver, test, context) : await driver.run(test);
  if (skip) context.skip(skip.message || undefined);
}

/** Each row is a subtest of the feature. */
async function runRows(
  driver: SpecDriver,
  rows: Test & { kind: 'lazy rows' },
  context: NodeTest.TestContext,
): Promise<Skip | undefined> {
  for (;;) {
    const row = await driver.nextRow(rows);
    if (!row || row instanceof Skip) return row;
    await context.test(row.name, UNLIMITED, (inner) => run(driver, row, inner));
  }
}
