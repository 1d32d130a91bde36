import { loadSettings } from '@specbean/core';

/** What gathers the results of a run's parts. */
export interface Gathering {
  open(): void;
  /** @param errors failures that no spec saw. */
  close(errors: readonly unknown[]): void;
}

interface Runner {
  on?(event: 'fail', listener: (test: { readonly title: string }, error: unknown) => void): void;
}

/** What a module that mocha loads by `--require` exports. */
export interface MochaPlugin {
  readonly mochaHooks: () => Promise<object>;
  readonly mochaGlobalSetup: (this: Runner) => void;
  readonly mochaGlobalTeardown: () => void;
}

export function mochaPlugin(gathering: Gathering): MochaPlugin {
  const errors: unknown[] = [];
  return {
    // It adds no hook. Mocha awaits it in every process, after each --require and before the first spec.
    async mochaHooks() {
      await loadSettings();
      const isWorker = process.env.MOCHA_WORKER_ID !== undefined && process.send !== undefined;
      if (!isWorker) gathering.open();
      return {};
    },
    // So mocha tells of a file that did not load in a worker, or of a worker that died. In watch mode there is no runner.
    mochaGlobalSetup() {
      this.on?.('fail', ({ title }, error) => {
        if (title === 'Uncaught error outside test suite') errors.push(error);
      });
    },
    mochaGlobalTeardown: () => gathering.close(errors.splice(0)),
  };
}
