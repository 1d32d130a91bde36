import { randomUUID } from 'node:crypto';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SpecError, emptySelectionError } from '@specbean/core';

/** What gathers the results of a run's parts. */
export interface Gathering {
  open(): void;
  /** @param errors failures that no spec saw. */
  close(errors: readonly unknown[]): void;
}

/** How a run went, as the runner's main process knows it. */
export interface Ending {
  /** Failures that no spec saw. */
  readonly errors: readonly unknown[];
  /** It was no shard and no rerun of a watch mode, in which no feature need be selected. */
  readonly isWhole: boolean;
  readonly ranTests: boolean;
}

/** Names a file that is there once a feature has run in any worker. */
const SIGN = 'SPECBEAN_FEATURE_SIGN';
let signed: string | undefined;

/** Opens the gathering, and gives the function that closes it. That throws if a filter has left no feature to run. */
export function openRun(gathering: Gathering): (ending: Ending) => void {
  gathering.open();
  const emptySelection = { alone: emptySelectionError(false), amongTests: emptySelectionError(true) };
  const sign = join(tmpdir(), `specbean-ran-${randomUUID()}`);
  if (emptySelection.alone) process.env[SIGN] = sign;
  else delete process.env[SIGN];
  return ({ errors, isWhole, ranTests }) => {
    const isEmpty = isWhole && errors.length === 0 && !existsSync(sign);
    const error = isEmpty ? emptySelection[ranTests ? 'amongTests' : 'alone'] : undefined;
    rmSync(sign, { force: true });
    gathering.close(error ? [error] : errors);
    if (error) throw error;
  };
}

export function noteThatAFeatureRan(): void {
  const sign = process.env[SIGN];
  if (sign && sign !== signed) writeFileSync((signed = sign), '');
}

/** For the log of a process that has exited in the middle of its run. */
export function cutShort(what: string): Error {
  const error = new SpecError(`${what} before the run had ended. The cause is in the runner's output.`);
  return Object.assign(error, { stack: undefined });
}
