import { Skip, SpecRun, asError, type RegisteredSpec, type Test } from '@specbean/core';
import { noteThatAFeatureRan } from './gathering.js';

/** Stands in for the tests of a spec that is excluded, where a runner takes a file without tests for a failure. */
export const EXCLUDED = 'is excluded by the configuration';

/** The longest that a timer can wait, for runners that have no word for no limit. */
export const LONGEST = 2 ** 31 - 1;

export interface Host {
  /** The runner's time limit for a test, in milliseconds; 0 is none. */
  timeLimit(): number;
  /** The one on which the runner listens for escaped errors. */
  readonly process: NodeJS.Process;
}

let busy: SpecDriver | undefined;

/** Runs a spec's tests as a runner asks for them. The runner must set them no time limit: the run keeps the time. */
export class SpecDriver {
  #run: SpecRun | undefined;

  constructor(
    private readonly spec: RegisteredSpec,
    private readonly host: Host,
  ) {}

  /** Gives the skip, if the test was skipped. */
  run(test: Test): Promise<Skip | undefined> {
    return this.#drive((run) => run.run(test));
  }

  /** Gives undefined after the last row. */
  async nextRow(rows: Test & { kind: 'lazy rows' }): Promise<Test | Skip | undefined> {
    let row: Test | undefined;
    return (await this.#drive(async (run) => void (row = await run.nextRow(rows)))) ?? row;
  }

  async close(): Promise<void> {
    if (!this.#run) return;
    await this.#drive((run) => {
      this.#run = undefined;
      return run.close();
    });
  }

  async #drive(work: (run: SpecRun) => Promise<void>): Promise<Skip | undefined> {
    if (busy) {
      throw this.spec.model.error(
        `it was started while a test of ${busy.spec.model.name} was running, and the two would share mocks and ` +
          'beans. Move the specs out of the concurrent describe block; files may still run in parallel.',
      );
    }
    noteThatAFeatureRan();
    const run = (this.#run ??= new SpecRun(this.spec, this.host.timeLimit()));
    run.followContext();
    // oxlint-disable-next-line typescript/no-this-alias
    busy = this;
    const giveBack = takeEvents(this.host.process, {
      uncaughtException: (error) => run.interrupt(error),
      unhandledRejection: (error) => run.interrupt(error),
      // With no time limit, the runner would give up this test and all after it, without teardown.
      beforeExit: () => setImmediate(() => run.interrupt(this.spec.model.error(STUCK))),
    });
    try {
      await work(run);
      return undefined;
    } catch (error) {
      if (error instanceof Skip) return error;
      throw asError(error);
    } finally {
      busy = undefined;
      giveBack();
    }
  }
}

const STUCK = 'it waits for a promise that can never settle, since the process has nothing left to do.';
// Taken now, before a spec can install fake timers.
const { setImmediate } = globalThis;

/** Until undone, the events go to these listeners. The runner's would end the test at once, before its teardown. */
function takeEvents(emitter: NodeJS.EventEmitter, listeners: Record<string, (value: unknown) => void>): () => void {
  const taken = Object.entries(listeners).map(([event, ours]) => {
    const theirs = emitter.rawListeners(event) as (() => void)[];
    emitter.removeAllListeners(event).on(event, ours);
    return { event, ours, theirs };
  });
  return () => {
    for (const { event, ours, theirs } of taken) {
      for (const listener of theirs.toReversed()) emitter.prependListener(event, listener);
      emitter.off(event, ours);
    }
  };
}
