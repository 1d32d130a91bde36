import { checkMembers, unsupported } from '@specbean/core';
import { startGatherer } from '../gatherer.js';
import { requireOfJest } from './packages.js';
import { JEST, checkJestVersion } from './support.js';

interface GlobalConfig {
  readonly watch: boolean;
  readonly watchAll: boolean;
  readonly shard?: object;
}

interface FileResult {
  readonly numPassingTests: number;
  readonly numFailingTests: number;
  /** What failed outside its tests, as an `afterAll` hook does. Only the stack has the text. */
  readonly testExecError?: { readonly message: string; readonly stack?: string };
}

interface JestRunner {
  on(event: 'test-file-success', listener: (args: [unknown, FileResult]) => void): () => void;
  runTests(...args: unknown[]): Promise<void>;
  on(event: 'test-file-failure', listener: (args: [unknown, unknown]) => void): () => void;
}

export type JestRunnerClass = new (config: GlobalConfig, context: unknown) => JestRunner;

/**
 * Jest's own runner, with the gathering of results around each run. Projects often have a `globalSetup` or `reporters`
 * of their own, which would replace a preset's; few have a `runner`.
 */
export function gatheringRunner(script: string): JestRunnerClass {
  return class extends defaultRunner() {
    readonly #isWhole: boolean;

    constructor(config: GlobalConfig, context: unknown) {
      super(config, context);
      this.#isWhole = !config.watch && !config.watchAll && !config.shard;
    }

    override async runTests(...args: unknown[]): Promise<void> {
      const gatherer = await startGatherer(script);
      if (!gatherer) return super.runTests(...args);
      const ending = { errors: [] as unknown[], isWhole: this.#isWhole, ranTests: false };
      // Each run has a runner of its own, so the listeners go with it.
      this.on('test-file-failure', ([, error]) => void ending.errors.push(error));
      this.on('test-file-success', ([, { numPassingTests, numFailingTests, testExecError }]) => {
        ending.ranTests ||= numPassingTests + numFailingTests > 0;
        if (testExecError) ending.errors.push(withMessage(testExecError));
      });
      Object.assign(process.env, gatherer.env);
      try {
        await super.runTests(...args);
      } finally {
        for (const name of Object.keys(gatherer.env)) delete process.env[name];
        await gatherer.close(ending);
      }
    }
  };
}

function withMessage({ message, stack = '' }: NonNullable<FileResult['testExecError']>): object {
  return { message: message || stack.replace(/\n +at .*/g, '').replace(/^Error: /, ''), stack };
}

function defaultRunner(): JestRunnerClass {
  checkJestVersion();
  const load = requireOfJest();
  if (!load) throw unsupported(JEST, 'jest-config/build/index.js');
  const runner = (load('jest-runner') as { default?: JestRunnerClass }).default;
  checkMembers(JEST, 'TestRunner', runner?.prototype, { runTests: 'function', on: 'function' });
  return runner!;
}
