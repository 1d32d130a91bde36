import { isMainThread } from 'node:worker_threads';
import { asError } from '@specbean/core';
import { bind } from '../binding.js';
import type { Gathering } from '../gathering.js';
import { nodeTestBinding } from './runner.js';

/** For a module that Node preloads: in the process that `--test` starts, and in that of each file. */
export function setUpNodeTest(gathering: Gathering): void {
  if (!isMainThread) return;
  bind(nodeTestBinding());
  if (process.env.NODE_TEST_CONTEXT || !process.execArgv.includes('--test')) return;
  gathering.open();
  process.once('exit', () => {
    try {
      gathering.close([]);
    } catch (error) {
      console.error(asError(error).message);
      process.exitCode = 1;
    }
  });
}
