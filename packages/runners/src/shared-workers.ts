// A worker that runs file after file keeps its apps. Mocha and vitest neither tell it which file is its last, nor show
// what fails once it stops. So the main process asks the workers to end, through a folder, and waits for them.
import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as timers from 'node:timers';
import { setTimeout as sleep } from 'node:timers/promises';
import { SpecError, endRun } from '@specbean/core';
import { received, sendable, type SentError } from './sent-error.js';

const BEAT = 50;
/** A worker that gives no sign of life for so long has died, which the runner tells too. */
const SILENCE = 30_000;

// Taken now, before a spec can install fake timers.
const { setInterval, clearInterval } = timers;
let joined: { readonly folder: string; readonly end: () => Promise<void> } | undefined;

/** It is made by the first worker that needs it. */
export function newWorkersFolder(): string {
  return join(tmpdir(), `specbean-workers-${randomUUID()}`);
}

/**
 * In a worker: ends its part of the run when the main process asks. Gives a way to end it sooner.
 * @param onStop for a runner that may stop the worker before that.
 */
export function endWithRun(folder: string, onStop?: (end: () => Promise<void>) => void): () => Promise<void> {
  if (joined?.folder === folder) return joined.end;
  const id = randomUUID();
  const beat = (): void => writeFileSync(join(folder, `${id}.open`), String(process.pid));
  let ended: Promise<void> | undefined;
  const end = async (): Promise<void> => {
    await endRun(id).catch((error: unknown) =>
      writeFileSync(join(folder, `${id}.failed`), JSON.stringify(sendable(error))),
    );
    joined = undefined;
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
  joined = { folder, end: () => (ended ??= end()) };
  onStop?.(joined.end);
  return joined.end;
}

/** In the main process: has the workers end, and gives what failed as they did. */
export async function endWorkers(folder: string): Promise<Error[]> {
  if (!existsSync(folder)) return [];
  const files = (ending: string): string[] =>
    readdirSync(folder).flatMap((name) => (name.endsWith(ending) ? join(folder, name) : []));
  writeFileSync(join(folder, 'end'), '');
  while (files('.open').some(isAlive)) await sleep(BEAT / 2);
  const failures = files('.failed').map((file) => received(JSON.parse(readFileSync(file, 'utf8')) as SentError));
  const silent = files('.open').map(() => new SpecError('A worker stopped answering before it had closed its apps.'));
  rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  return [...failures, ...silent];
}

function isAlive(file: string): boolean {
  try {
    // Signal 0 only asks whether the process exists. A thread that has died leaves its process behind.
    process.kill(Number(readFileSync(file, 'utf8')) || process.pid, 0);
    return Date.now() - statSync(file).mtimeMs < SILENCE;
  } catch {
    return false;
  }
}
