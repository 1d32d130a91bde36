import { join } from 'node:path';
import { root } from '../loader/project.js';

/** For each runner: the flags that make it write outcomes.json, and how to read that. */
export const REPORTING = {
  mocha: {
    flags: ['--reporter=json', '--reporter-option=output=outcomes.json'],
    read: (text) =>
      Object.entries({ passes: 'passed', failures: 'failed', pending: 'skipped' }).flatMap(([list, state]) =>
        JSON.parse(text)[list].map(({ title, err }) => ({ title, state, message: `${err?.message}\n${err?.stack}` })),
      ),
  },
  vitest: { flags: ['--run', '--reporter=verbose', '--reporter=json', '--outputFile=outcomes.json'], read: readJest },
  jest: { flags: ['--json', '--outputFile=outcomes.json'], read: readJest },
  'node:test': {
    flags: [
      `--test-reporter=${join(root, 'test/runners/node-reporter.mjs')}`,
      '--test-reporter-destination=outcomes.json',
    ],
    read: (text) => text.split('\n').flatMap((line) => (line ? JSON.parse(line) : [])),
  },
};

function readJest(text) {
  return JSON.parse(text).testResults.flatMap(({ assertionResults }) =>
    assertionResults.map(({ title, status, failureMessages }) => ({
      title,
      state: status === 'pending' ? 'skipped' : status,
      message: failureMessages?.join('\n'),
    })),
  );
}
