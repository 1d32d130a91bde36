// With `isolate: false` a worker keeps its apps from file to file. Vitest neither tells it which file is its last, nor
// shows what fails once it stops. So the main process asks the workers to end, through a folder, and waits for them.
import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as timers from 'node:timers';
import { setTimeout as sleep } from 'node:timers/promises';
import { asError, endRun } from '@specbean/core';
import { workerState } from './internals.js';

const BEAT = 50;
/** A worker that gives no sign of life for so long has died, which vitest tells itself. */
const SILENCE = 10_000;

// Taken now, before a spec can install fake timers.
const { setInterval, clearInterval } = timers;
let joined: string | undefined;

/** In a worker: ends its part of the run when the main process asks, or when vitest stops the worker. */
export function endWithRun(folder: string): void {
  if (joined === folder) return;
  joined = folder;
  const id = randomUUID();
  const beat = (): void => writeFileSync(join(folder, `${id}.open`), '');
  let ended: Promise<void> | undefined;
  const end = async (): Promise<void> => {
    await endRun(id).catch((error: unknown) => writeFileSync(join(folder, `${id}.failed`), describe(error)));
    clearInterval(timer);
    rmSync(join(folder, `${id}.open`), { force: true });
  };
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  beat();
  const timer = setInterval(() => {
    if (!existsSync(folder)) return clearInterval(timer);
    beat();
    if (existsSync(join(folder, 'end'))) ended ??= end();
  }, BEAT).unref();
  workerState().onCleanup(() => (ended ??= end()));
}

/** In the main process: has the workers end, and gives what failed as they did. */
export async function endWorkers(folder: string): Promise<string[]> {
  if (!existsSync(folder)) return [];
  const files = (ending: string): string[] =>
    readdirSync(folder).flatMap((name) => (name.endsWith(ending) ? join(folder, name) : []));
  const isAlive = (file: string): boolean =>
    Date.now() - (statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0) < SILENCE;
  writeFileSync(join(folder, 'end'), '');
  while (files('.open').some(isAlive)) await sleep(BEAT / 2);
  const failures = files('.failed').map((file) => readFileSync(file, 'utf8'));
  const silent = files('.open').map(() => 'A worker stopped answering before it had closed its apps.');
  rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  return [...failures, ...silent];
}

function describe(thrown: unknown): string {
  const { message, stack = message, cause } = asError(thrown);
  return cause === undefined ? stack : `${stack}\nCaused by: ${asError(cause).stack}`;
}
