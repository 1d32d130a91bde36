import { endFile, endRun, loadSettings, noteFailure, type RegisteredSpec, type Test } from '@specbean/core';
import { bind } from '../binding.js';
import { moveAhead } from '../run-order.js';
import { received, sendable } from '../sent-error.js';
import { endWithRun } from '../shared-workers.js';
import { EXCLUDED, SpecDriver } from '../spec-driver.js';
import { isolatesFiles, workerState, type Task, type VitestApi } from './internals.js';
import { checkCollector, checkHooks, checkWorker, noteVersion } from './support.js';

/** What the plugin tells the workers of each run. */
export interface RunNote {
  readonly env: Record<string, string>;
  /** Where workers that outlive their files hear of the run's end. */
  readonly folder: string;
}

export const RUN_NOTE = 'specbean';

const UNLIMITED = 0;

/**
 * Runs before each test file.
 * @param load imports a file through vite.
 */
export async function setUpFile(api: VitestApi, load: (file: string) => unknown, version: string): Promise<void> {
  noteVersion(version);
  checkWorker(workerState());
  const { filepath, config } = workerState();
  const note = api.inject(RUN_NOTE) as RunNote | undefined;
  Object.assign(process.env, note?.env);
  const runFirst = new Set<string>();
  let hasEnd = false;
  bind({
    name: 'vitest',
    api,
    endAfterTests: () => void (hasEnd = true),
    declare(spec) {
      hasEnd = true;
      if (spec.runsFirst) runFirst.add(spec.model.name);
      declare(api, spec);
    },
  });
  // What it returns runs after every afterAll of the file, in whichever order those are set to run.
  api.beforeAll(() => {
    const file = workerState().current;
    if (file && runFirst.size > 0) putFirst(file, runFirst);
    if (!hasEnd) return undefined;
    checkHooks(api, file);
    // Also for an isolated file, as an afterAll that fails keeps all that follows from running.
    const leave = note && endWithRun(note.folder, (end) => workerState().onCleanup(end));
    const part = `${config.name} ${filepath}`;
    if (leave && !isolatesFiles()) return () => endFile(part);
    return async () => {
      try {
        await endRun(part);
      } finally {
        await leave?.();
      }
    };
  }, UNLIMITED);
  await loadSettings(load);
}

function declare({ describe, test, afterAll }: VitestApi, spec: RegisteredSpec): void {
  const timeLimit = (): number => finite(suite.options.timeout ?? configured);
  const configured = workerState().config.testTimeout;
  const driver = new SpecDriver(spec, { process, timeLimit });
  const inOrder = { concurrent: false, shuffle: false };
  const suite = describe(spec.model.name, inOrder, () => {
    for (const each of spec.tests) {
      test(each.name, { concurrent: false, timeout: UNLIMITED }, async ({ skip }) => {
        const skipped = await driver.run(each).catch(withOneDiff);
        if (skipped) skip(skipped.message || undefined);
      });
    }
    if (spec.tests.length === 0) test(EXCLUDED, { skip: true }, async () => {});
    afterAll(() => {
      for (const [index, each] of spec.tests.entries()) noteVerdict(each, suite.tasks[index]!);
      return driver.close();
    }, UNLIMITED);
  });
  checkCollector(suite);
}

function noteVerdict(test: Test, { result }: Task): void {
  if (result?.state !== 'fail') return;
  // Each retry adds its errors again.
  const errors = new Map(result.errors?.map((error) => [error.message, received(sendable(error))]));
  noteFailure(test, [...errors.values()]);
}

/** A condition's message has its own, whose signs mean the opposite of vitest's. */
function withOneDiff(error: Error): never {
  if (error.name === 'ConditionNotSatisfiedError') Reflect.set(error, 'showDiff', false);
  throw error;
}

function finite(limit: number): number {
  return limit > 0 && limit < 2 ** 31 ? limit : 0;
}

function putFirst({ name, tasks }: Task, names: ReadonlySet<string>): boolean {
  if (!tasks) return false;
  const first = tasks.filter((task) => putFirst(task, names));
  for (const task of first) moveAhead(task, tasks);
  return first.length > 0 || names.has(name);
}
