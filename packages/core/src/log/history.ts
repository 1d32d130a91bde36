import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { asError } from '../failures.js';
import type { Test } from '../lifecycle/tests.js';
import type { SpecNode } from '../model/spec.js';
import { settings } from '../settings.js';
import { shape } from '../shape.js';
import type { RunLog } from './format.js';
import { pathOf } from './recording.js';
import { readStored, writeAtomically } from './storage.js';

/** What failed in one spec when it last ran. */
interface Entry {
  readonly file: string;
  readonly spec: string;
  readonly features: readonly string[];
  readonly teardown: boolean;
}

const FORMAT = 'specbean-history';
const { having, listOf, string, boolean } = shape;
const HISTORY = having({
  failures: listOf(having({ file: string, spec: string, features: listOf(string), teardown: boolean })),
});

let known: Map<string, Entry> | undefined;

/** Before any worker starts, so that a damaged history is told of once. */
export function openHistory(): void {
  const { historyFile } = settings();
  if (!historyFile) return;
  known = read(historyFile, (message) => {
    warn(message);
    write(historyFile, [], () => {});
  });
}

/** For a runner that hands out files to workers. */
export function failedFilesFirst(files: readonly string[]): string[] {
  const { historyFile, root } = settings();
  const entries = historyFile ? [...(known ??= read(historyFile)).values()] : [];
  const failed = new Set(entries.map(({ file }) => resolve(root, file)));
  return [...new Set([...files.filter((file) => failed.has(resolve(file))), ...files])];
}

/** Puts the features that failed last first, and tells whether the spec should go ahead of others. */
export function inRunOrder(spec: SpecNode, tests: readonly Test[]): { tests: readonly Test[]; runsFirst: boolean } {
  const { historyFile } = settings();
  const entry = historyFile ? (known ??= read(historyFile)).get(keyOf(pathOf(spec), spec.name)) : undefined;
  if (!entry) return { tests, runsFirst: false };
  const failed = new Set(tests.filter(({ feature }) => entry.features.includes(feature.name)));
  return {
    tests: spec.isOrdered ? tests : [...new Set([...failed, ...tests])],
    runsFirst: entry.teardown || failed.size > 0,
  };
}

/** A failure stays in the history until its feature has passed, or its file is gone. */
export function updateHistory(log: RunLog): void {
  const { historyFile, root } = settings();
  if (!historyFile) return;
  // Another run may have written it since. If it is damaged, that has been told before the specs ran.
  const entries = read(historyFile, () => {});
  for (const { file, name, features, error } of log.specs) {
    const failed = new Set(entries.get(keyOf(file, name))?.features);
    for (const feature of features) {
      if (feature.status === 'failed') failed.add(feature.name);
      if (feature.status === 'passed') failed.delete(feature.name);
    }
    entries.set(keyOf(file, name), { file, spec: name, features: [...failed], teardown: error !== undefined });
  }
  const failures = [...entries.values()].filter(
    ({ file, features, teardown }) => (teardown || features.length > 0) && existsSync(resolve(root, file)),
  );
  known = undefined;
  write(historyFile, failures);
}

/** The history only changes the order, so its faults fail no run. */
function warn(message: string): void {
  console.warn(`specbean: ${message}`);
}

function write(file: string, failures: readonly Entry[], tell = warn): void {
  try {
    writeAtomically(file, `${JSON.stringify({ format: FORMAT, version: 1, failures }, undefined, 2)}\n`);
  } catch (error) {
    tell(`${asError(error).message}. The next run will not know what failed. Set historyFile to another place.`);
  }
}

function read(file: string, tell = warn): Map<string, Entry> {
  try {
    const { failures } = (existsSync(file) ? readStored(file, FORMAT, HISTORY) : { failures: [] }) as {
      failures: Entry[];
    };
    return new Map(failures.map((entry) => [keyOf(entry.file, entry.spec), entry]));
  } catch (error) {
    tell(`${asError(error).message} This history is ignored, and will be written anew.`);
    return new Map();
  }
}

function keyOf(file: string, spec: string): string {
  return JSON.stringify([file, spec]);
}
