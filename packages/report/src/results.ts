import { createHash, randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { SpecError, emptyRunLog, isRecorded, openHistory, settings, takeRunLog, updateHistory } from '@specbean/core';
import { asError, writeAtomically, type RunLog } from '@specbean/core';
import { renderReport } from './page/page.js';
import { merge, readRunLog } from './run-log.js';

/** Names the folder in which the parts of one run meet. Workers inherit it. */
const PARTS = 'SPECBEAN_PARTS';

let opened: { readonly folder: string; readonly log: RunLog; whole?: RunLog } | undefined;

/** For a runner's global set-up, before it starts a worker. What an earlier run wrote must not pass for this one's. */
export function openResults(): void {
  if (!isRecorded()) return;
  const { log, page } = settings().report;
  for (const file of [log, page]) if (file && existsSync(file) && statSync(file).isFile()) rmSync(file);
  openHistory();
  opened = { folder: join(tmpdir(), `specbean-${randomUUID()}`), log: emptyRunLog() };
  process.env[PARTS] = opened.folder;
}

/** Writes the files of a whole run, or keeps a part for `closeResults`. A part that runs again takes its old place. */
export function storeResults(log: RunLog, part: string | undefined): void {
  if (part === undefined) {
    if (opened) opened.whole = log;
    return writeAll(merge(log, []));
  }
  const folder = process.env[PARTS];
  if (!folder) {
    // Plain tests need no configuration, and only their boots would be missing.
    if (log.specs.length === 0) return;
    throw new SpecError(
      `The report and the history need the results of all workers, and nothing gathers them. ${mend()}`,
    );
  }
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const file = join(folder, createHash('sha256').update(part).digest('hex'));
  // The library behind `writeAtomically` would meet the spies that a test has left on `fs`.
  writeFileSync(file, JSON.stringify(log));
  renameSync(file, `${file}.json`);
}

/**
 * For a runner's global teardown: merges the parts, and writes the files.
 * @param errors failures that no spec saw, such as of a file that did not load. Those that a part has are left out.
 */
export function closeResults(errors: readonly unknown[] = []): void {
  if (!opened) return;
  const { folder, log, whole } = opened;
  opened = undefined;
  delete process.env[PARTS];
  try {
    const parts = partsIn(folder);
    if (whole && parts.length + errors.length === 0) return;
    const untold = errors.filter((error) => !parts.some((part) => tells(part, error)));
    // What this process recorded and did not hand on, as its run was cut short.
    const rest = takeRunLog(untold) ?? emptyRunLog(untold);
    writeAll(merge(whole ?? log, [...parts, rest]));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** For a watch mode whose run has no end: writes the files from the parts so far. */
export function updateResults(): void {
  if (opened) writeAll(merge(opened.log, partsIn(opened.folder)));
}

function mend(): string {
  const { JEST_WORKER_ID, NODE_TEST_CONTEXT, VITEST } = process.env;
  if (JEST_WORKER_ID)
    return "Give jest preset: 'specbean/jest' and no runner of your own, in each of its configurations.";
  if (NODE_TEST_CONTEXT) return 'Give node --test the flag --require specbean/node-test, in place of --import.';
  if (VITEST) return "Give vitest's root configuration the plugin, and run it where specbean's configuration is found.";
  return 'Run mocha --parallel with --require specbean/register.';
}

function partsIn(folder: string): RunLog[] {
  const names = existsSync(folder) ? readdirSync(folder).filter((name) => name.endsWith('.json')) : [];
  return names.map((name) => readRunLog(join(folder, name))).toSorted((a, b) => a.start.localeCompare(b.start));
}

/** A runner counts specbean's own hooks with the user's, and keeps only the text of their errors. */
function tells({ errors, specs }: RunLog, error: unknown): boolean {
  const text = stripVTControlCharacters(asError(error).message).trim();
  return [...errors, ...specs.flatMap((spec) => spec.error ?? [])].some(
    ({ message }) => message.trim() && text.includes(message.trim()),
  );
}

function writeAll(log: RunLog): void {
  const { report } = settings();
  updateHistory(log);
  if (report.log) writeAtomically(report.log, `${JSON.stringify(log, undefined, 2)}\n`);
  if (report.page) writeAtomically(report.page, renderReport(log));
}
