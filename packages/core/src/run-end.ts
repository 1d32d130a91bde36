import { asReported } from './config/traces.js';
import { Failures } from './failures.js';
import type { RunLog } from './log/format.js';
import { emptyRunLog, isRecorded, takeRunLog, takeSpecs } from './log/recording.js';
import { withRealTimers } from './real-timers.js';

/** Stores what a run recorded. `part` is as given to `endRun`. */
export type LogWriter = (log: RunLog, part: string | undefined) => void;

const atRunEnd: (() => unknown)[] = [];
let writeLog: LogWriter | undefined;

/** Runs `step` once, when the runner has run its last test. Last in, first out. */
export function onRunEnd(step: () => unknown): void {
  atRunEnd.push(step);
}

export function useLogWriter(writer: LogWriter): void {
  writeLog = writer;
}

/**
 * Closes the apps, stops the global extensions, and hands on what was recorded.
 * @param part where this process or sandbox ran only a part of the whole, a name for that part, such as its file.
 */
export async function endRun(part?: string): Promise<void> {
  const failures = new Failures();
  await withRealTimers(async () => {
    for (let step = atRunEnd.pop(); step; step = atRunEnd.pop()) await failures.attempt(undefined, step);
  });
  await failures.attempt('writing the results', () => {
    const log = takeRunLog(failures.errors);
    if (log) writeLog?.(log, part);
  });
  try {
    failures.throwIfAny();
  } catch (error) {
    throw asReported(error);
  }
}

/** For a worker that keeps its apps: hands on a file's results, which would be lost if a later file killed it. */
export function endFile(part: string | undefined): void {
  const log = takeSpecs();
  if (log) writeLog?.(log, part);
}

/**
 * For a process that exits before `endRun`: hands on what it has recorded, with the cause.
 * @param isKnownFailure the cause is told even if nothing was recorded.
 */
export function abandonRun(part: string, cause: unknown, isKnownFailure: boolean): void {
  const log = takeRunLog([cause]) ?? (isKnownFailure && isRecorded() ? emptyRunLog([cause]) : undefined);
  if (log) writeLog?.(log, part);
}
