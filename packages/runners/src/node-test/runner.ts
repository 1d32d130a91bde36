import { AsyncResource } from 'node:async_hooks';
import type * as NodeTest from 'node:test';
import { Skip, endRun, type RegisteredSpec, type Test } from '@specbean/core';
import type { Binding } from '../binding.js';
import { SpecDriver } from '../spec-driver.js';
import { optionOf } from './command-line.js';

const UNLIMITED = { timeout: Infinity };

/** Call it outside any test: node:test tells where a hook belongs by the async context. */
export function nodeTestBinding(): Binding {
  const topLevel = new AsyncResource('specbean');
  const api = process.getBuiltinModule('node:test');
  let isEndAsked = false;
  const endAfterTests = (): void => {
    if (isEndAsked) return;
    isEndAsked = true;
    const part = process.env.NODE_TEST_CONTEXT ? process.argv[1] : undefined;
    // Added once the file has loaded and its tests run, so that it comes after the user's own hooks.
    let isAdded = false;
    const add = (): void => {
      if (!isAdded) topLevel.runInAsyncScope(() => api.after(() => endRun(part), UNLIMITED));
      isAdded = true;
    };
    topLevel.runInAsyncScope(() => api.beforeEach(add));
  };
  return {
    name: 'node:test',
    api,
    endAfterTests,
    declare(spec) {
      endAfterTests();
      if (spec.tests.length > 0) declare(api, spec);
    },
  };
}

function declare(
  { describe, it, after }: Pick<typeof NodeTest, 'describe' | 'it' | 'after'>,
  spec: RegisteredSpec,
): void {
  const driver = new SpecDriver(spec, { process, timeLimit: () => Number(optionOf('--test-timeout') ?? 0) });
  void describe(spec.model.name, { ...UNLIMITED, concurrency: 1 }, () => {
    for (const test of spec.tests) void it(test.name, UNLIMITED, (context) => run(driver, test, context));
    after(() => driver.close(), UNLIMITED);
  });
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
