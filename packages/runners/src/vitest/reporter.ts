import { inspect } from 'node:util';
import { startGatherer, type Gatherer } from '../gatherer.js';
import { endWorkers, newWorkersFolder } from '../shared-workers.js';
import { RUN_NOTE, type RunNote } from './runner.js';

export interface Vitest {
  readonly version: string;
  readonly config: { readonly reporters: unknown[]; readonly watch: boolean; readonly shard?: object };
  readonly logger: { error(message: string): void };
  provide(key: string, value: unknown): void;
}

interface TestModule {
  errors(): readonly unknown[];
  readonly children: {
    allSuites(): Iterable<{ errors(): readonly unknown[] }>;
    allTests(): Iterable<{ result(): { readonly state: string } }>;
  };
}

/** A reporter is what sees each run begin and end, also in watch mode. It prints only specbean's own failures. */
export class RunReporter {
  #run: { readonly folder: string; readonly gatherer: Gatherer | undefined } | undefined;

  /** @param script gathers the results. */
  constructor(
    private readonly vitest: Vitest,
    private readonly script: string,
  ) {}

  async onTestRunStart(): Promise<void> {
    const gatherer = await startGatherer(this.script).catch((error: unknown) => this.#fail(error));
    const folder = newWorkersFolder();
    this.#run = { folder, gatherer };
    this.vitest.provide(RUN_NOTE, { folder, env: gatherer?.env ?? {} } satisfies RunNote);
  }

  async onTestRunEnd(modules: readonly TestModule[], unhandled: readonly unknown[]): Promise<void> {
    if (!this.#run) return;
    const { folder, gatherer } = this.#run;
    this.#run = undefined;
    for (const error of await endWorkers(folder)) this.#fail(error);
    const { watch, shard } = this.vitest.config;
    // Those of a file that did not load, and of `beforeAll` and `afterAll` hooks.
    const outside = modules.flatMap((file) => [file, ...file.children.allSuites()]).flatMap((each) => each.errors());
    const ranTests = modules.some(({ children }) =>
      [...children.allTests()].some((test) => test.result().state !== 'skipped'),
    );
    await gatherer
      ?.close({ errors: [...outside, ...unhandled], isWhole: !watch && !shard, ranTests })
      .catch((error: unknown) => this.#fail(error));
  }

  #fail(error: unknown): undefined {
    const { cause, message } = error as Error;
    this.vitest.logger.error(`\nspecbean failed the run: ${cause ? inspect(error) : message}\n`);
    process.exitCode = 1;
  }
}
