import { AsyncResource } from 'node:async_hooks';
import type * as NodeTest from 'node:test';
import { Skip, endRun, type Test } from '@specbean/core';
import type { Binding } from '../binding.js';
import { LONGEST, SpecDriver } from '../spec-driver.js';
import { optionOf, testFile } from './command-line.js';
import { awaitVerdict, noteVerdicts } from './verdicts.js';

/** `Infinity` would inherit the limit of --test-timeout. */
const UNLIMITED = { timeout: LONGEST };

// Taken now, before a spec can install fake timers.
const { setInterval, clearInterval } = globalThis;

/** Call it outside any test: node:test tells where a hook belongs by the async context. */
export function nodeTestBinding(): Binding & { readonly hasBegun: () => boolean } {
  const topLevel = new AsyncResource('specbean');
  const api = process.getBuiltinModule('node:test');
  let hasBegun = false;
  let ends = 0;
  const endFile = (): Promise<void> => end(ends++ === 0 ? testFile() : `${testFile()} ${ends}`);
  // In the pause of a top-level await, node:test takes the file for done. Each suite after that ends by itself.
  const endIfLate = (): void => api.after(() => (ends > 0 ? endFile() : undefined), UNLIMITED);
  // Added once the tests run, so that it comes after the user's own hooks.
  const addEnd = (): void => {
    if (hasBegun) return;
    hasBegun = true;
    topLevel.runInAsyncScope(() => {
      api.after(endFile, UNLIMITED);
      // A hook of the user's that fails keeps that one from running.
      api.before((root) => onceFailed(root, () => ends === 0 && void endFile().catch(console.error)));
    });
  };
  // A failed hook of an outer suite may leave no hook of ours to run.
  process.once('exit', noteVerdicts);
  return {
    name: 'node:test',
    api,
    hasBegun: () => hasBegun,
    endAfterTests() {
      api.beforeEach(addEnd);
      endIfLate();
    },
    declare(spec) {
      if (spec.tests.length === 0) return;
      const driver = new SpecDriver(spec, { process, timeLimit: () => Number(optionOf('--test-timeout') ?? 0) });
      void api.describe(spec.model.name, { ...UNLIMITED, concurrency: 1 }, () => {
        api.beforeEach(addEnd);
        for (const test of spec.tests) {
          void api.it(test.name, UNLIMITED, (context) => run(driver, test, context));
          awaitVerdict(test);
        }
        // Where a hook of the user's has failed before each test.
        api.after(addEnd);
        api.after(() => driver.close(), UNLIMITED);
        endIfLate();
      });
    },
  };
}

/** No event tells a hook that the root has failed. */
function onceFailed(root: object, listener: () => void): void {
  const check = (): void => {
    if (!Reflect.get(root, 'error')) return;
    clearInterval(timer);
    listener();
  };
  const timer = setInterval(check, 100).unref();
  process.once('beforeExit', check);
}

async function end(part: string | undefined): Promise<void> {
  try {
    noteVerdicts();
    await endRun(part);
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
