// Under --parallel a worker runs file after file, and is not told when it has run its last. Nothing public happens
// between the last file and the end of the workers, so the pool is reached through the runner's `_createFileRunner`.
// In watch mode, where a plugin gets no runner, a worker closes its apps after each file.
import { endWorkers, newWorkersFolder } from '../shared-workers.js';
import { checkPool } from './support.js';

interface Pool {
  readonly options: { readonly maxWorkers: number };
  run(file: string, options: object): Promise<unknown>;
  terminate(force?: boolean): Promise<unknown>;
}

export interface ParallelRunner {
  _createFileRunner?(pool: Pool, options: object): unknown;
}

/** Has the workers keep their apps until the run ends. They find the folder among mocha's options. */
export function shareWorkers(runner: ParallelRunner, fail: (error: Error) => void): void {
  const create = runner._createFileRunner?.bind(runner);
  if (!create) return;
  runner._createFileRunner = (pool, options) => {
    checkPool(pool);
    const specbeanWorkers = newWorkersFolder();
    const drain = holdQueue(pool, pool.options.maxWorkers);
    const terminate = pool.terminate.bind(pool);
    let ended: Promise<void> | undefined;
    const end = async (): Promise<void> => {
      await drain();
      for (const error of await endWorkers(specbeanWorkers)) fail(error);
    };
    pool.terminate = async (force) => {
      if (!force) await (ended ??= end());
      return terminate(force);
    };
    return create(pool, { ...options, specbeanWorkers });
  };
}

/** Keeps waiting files out of the pool. Gives a way to drop them, as --bail must, and to wait for the running ones. */
function holdQueue(pool: Pool, size: number): () => Promise<unknown> {
  const run = pool.run.bind(pool);
  const running = new Set<Promise<unknown>>();
  const waiting: (() => void)[] = [];
  let isDraining = false;
  const start = (file: string, options: object): Promise<unknown> => {
    if (isDraining) return Promise.reject(new Error('The run has ended.'));
    const result = run(file, options).finally(() => {
      running.delete(result);
      waiting.shift()?.();
    });
    running.add(result);
    return result;
  };
  pool.run = (file, options) =>
    running.size < size
      ? start(file, options)
      : new Promise((resolve) => waiting.push(() => resolve(start(file, options))));
  return () => {
    isDraining = true;
    for (const drop of waiting.splice(0)) drop();
    return Promise.allSettled(running);
  };
}
