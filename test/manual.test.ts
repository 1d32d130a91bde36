import assert from 'node:assert/strict';
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { inProject, root } from './loader/project.js';

/** The pages whose every code block is a whole file, with the number of tests in them. */
const PAGES = {
  'README.md': 1,
  'docs/specs.md': 2,
  'docs/beans.md': 1,
  'docs/plain-tests.md': 2,
  'docs/data.md': 14,
  'docs/extensions.md': 9,
  'docs/configuration.md': 1,
  'docs/report.md': 2,
};

function filesOf(page) {
  const blocks = [
    ...readFileSync(join(root, page), 'utf8').matchAll(/^```(ts|csv)\n(?:\/\/ file: (.*)\n)?([^]*?)^```/gm),
  ];
  return Object.fromEntries(
    blocks.map(([, kind, name, code], index) => [kind === 'csv' ? 'prices.csv' : (name ?? `${index}.spec.ts`), code]),
  );
}

describe('the code in the manual', () => {
  for (const [page, count] of Object.entries(PAGES)) {
    it(`${page} passes tsc --strict, and its specs pass`, () => {
      const tsconfig = readFileSync(join(root, 'examples/tsconfig.json'), 'utf8');
      inProject({ ...filesOf(page), 'tsconfig.json': tsconfig }, ({ folder, node, mocha }) => {
        for (const name of ['@types', 'mocha', 'csv-parse', 'sql.js'])
          symlinkSync(join(root, 'node_modules', name), join(folder, 'node_modules', name), 'junction');
        assert.deepEqual(node(join(root, 'node_modules/typescript/bin/tsc')), { status: 0, output: '' });
        assert.match(
          mocha('--reporter', 'dot', '*.spec.ts').output,
          new RegExp(`^[\\s.․]*${count} passing \\(\\w+\\)\\s*$`),
        );
      });
    });
  }

  it('docs/report.md merges the logs that its configuration asks for', () => {
    inProject(filesOf('docs/report.md'), ({ folder, node, mocha }) => {
      assert.equal(mocha('*.spec.ts').status, 0);
      const merged = node('--require', 'specbean/register', 'merge.mts', 'reports/run.json', 'reports/run.json');
      assert.deepEqual(merged, { status: 0, output: '2 specs, 0 boots\n' });
      assert.match(readFileSync(join(folder, 'all.html'), 'utf8'), /<b>4<\/b> passed/);
    });
  });
});
