import { subscribe } from 'node:diagnostics_channel';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { isMainThread } from 'node:worker_threads';
import { importsOf } from '@specbean/compiler';
import { abandonRun, asError } from '@specbean/core';
import { bind } from '../binding.js';
import { cutShort, openRun, type Gathering } from '../gathering.js';
import { optionOf, testFile } from './command-line.js';
import { nodeTestBinding } from './runner.js';

interface LastingGathering extends Gathering {
  /** Writes the results so far. */
  update(): void;
}

/** For a module that Node preloads: in the process that `--test` starts, and in that of each file. */
export function setUpNodeTest(gathering: LastingGathering): void {
  if (!isMainThread) return;
  const binding = nodeTestBinding();
  bind(binding);
  const file = testFile();
  if (file) {
    logEarlyExit(file, binding.hasBegun);
    if (process.env.WATCH_REPORT_DEPENDENCIES) reportImports(file);
  } else if (process.execArgv.includes('--test')) gather(gathering);
}

function gather(gathering: LastingGathering): void {
  const close = openRun(gathering);
  const isWatching = process.execArgv.includes('--watch');
  process.once('exit', (code) => {
    const isWhole = code === 0 && !isWatching && optionOf('--test-shard') === undefined;
    failing(() => close({ errors: [], isWhole, ranTests: true }));
  });
  if (!isWatching) return;
  // Nothing else tells that a file has run again.
  subscribe('child_process', (message) => {
    (message as { process: NodeJS.EventEmitter }).process.once('exit', () => failing(() => gathering.update()));
  });
}

/** Else a file that does not load, or calls `process.exit`, would be missing from the report without a word. */
function logEarlyExit(file: string, hasBegun: () => boolean): void {
  let loadError: unknown;
  process.once('uncaughtExceptionMonitor', (error) => (loadError = hasBegun() ? undefined : error));
  process.once('exit', (code) => {
    failing(() => abandonRun(file, loadError ?? cutShort(`${file} exited with code ${code}`), loadError !== undefined));
  });
}

/** Node watches what the file loads, which an imported enum or type is not. */
function reportImports(testedFile: string): void {
  const files = new Set([resolve(testedFile)]);
  for (const file of files) for (const each of importsOf({ file, text: readFileSync(file, 'utf8') })) files.add(each);
  process.send?.({ 'watch:require': [...files] });
}

function failing(work: () => void): void {
  try {
    work();
  } catch (error) {
    console.error(asError(error).message);
    process.exitCode = 1;
  }
}
