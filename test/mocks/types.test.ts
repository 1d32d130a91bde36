import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

describe('the types of mocks', () => {
  it('reject the wrong lines, and only those', () => {
    const folder = fileURLToPath(new URL('types', import.meta.url));
    const tsc = fileURLToPath(new URL('../../node_modules/typescript/bin/tsc', import.meta.url));
    const { stdout } = spawnSync(process.execPath, [tsc, '--pretty', 'false'], { cwd: folder, encoding: 'utf8' });
    const lines = readFileSync(`${folder}/interactions.ts`, 'utf8').split('\n');
    const rejected = [...stdout.matchAll(/^(?:interactions\.ts\((\d+),)?.*\berror TS.*/gm)].map(
      ([all, line]) => lines[Number(line) - 1] ?? all,
    );
    assert.deepEqual(
      [...new Set(rejected)],
      lines.filter((line) => line.endsWith('// error')),
    );
  });
});
