import { randomUUID } from 'node:crypto';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { asError } from '@specbean/core';
import { gatherApart, type OpenGathering } from '../gathering.js';
import { RUN_NOTE, type RunNote } from './runner.js';
import { endWorkers } from './shared-workers.js';

export interface Vitest {
  readonly version: string;
  readonly config: { readonly reporters: unknown[] };
  readonly logger: { error(message: string): void };
  provide(key: string, value: unknown): void;
}

interface TestModule {
  errors(): readonly unknown[];
  readonly children: { readonly size: number };
}

/** A reporter is what sees each run begin and end, also in watch mode. It prints only what fails at the end. */
export class RunReporter {
  #run: { readonly folder: string; readonly gathering: OpenGathering | undefined } | undefined;

  /** @param gatherer the script that gathers the results. */
  constructor(
    private readonly vitest: Vitest,
    private readonly gatherer: string,
  ) {}

  async onTestRunStart(): Promise<void> {
    const gathering = await gatherApart(this.gatherer);
    const folder = join(tmpdir(), `specbean-workers-${randomUUID()}`);
    this.#run = { folder, gathering };
    this.vitest.provide(RUN_NOTE, { folder, env: gathering?.env ?? {} } satisfies RunNote);
  }

  async onTestRunEnd(modules: readonly TestModule[], unhandled: readonly unknown[]): Promise<void> {
    if (!this.#run) return;
    const { folder, gathering } = this.#run;
    this.#run = undefined;
    const failures = await endWorkers(folder);
    const unloaded = modules.flatMap((module) => (module.children.size === 0 ? module.errors() : []));
    await gathering
      ?.close([...unloaded, ...unhandled])
      .catch((error: unknown) => failures.push(asError(error).message));
    for (const failure of failures) {
      this.vitest.logger.error(`\nFailed at the end of the run:\n${failure}\n`);
      process.exitCode = 1;
    }
  }
}
