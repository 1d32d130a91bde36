import assert from 'node:assert/strict';
import { FORMATS, assertPasses, expecting, inProject, outputOfFailure, tsconfig } from './project.js';

for (const [format, manifest] of Object.entries(FORMATS)) {
  describe(`under mocha, in ${format}, the loader`, () => {
    const base = { ...manifest, 'tsconfig.json': tsconfig() };

    it("points stack traces at the user's lines", () => {
      const output = outputOfFailure({
        ...base,
        'app.ts': `interface Gone {\n  a: 1;\n}\nexport function fail(): never {\n  throw new Error('boom');\n}`,
        'a.spec.ts': `import { fail } from './app.js';\ntype Gone = 1;\n\nit('fails', () => {\n  fail();\n});`,
      });
      assert.match(output, /Error: boom\n +at fail \(app\.ts:5:9\)\n +at .*\(a\.spec\.ts:5:[37]\)/);
    });

    it('shows a syntax error with its place and code', () => {
      const output = outputOfFailure({
        ...base,
        'app.ts': 'export const ä = 1;\nexport const b = ;\n',
        'a.spec.ts': `import './app.js';`,
      });
      const expected = `: app.ts:2:18: Expression expected.

  1 | export const ä = 1;
> 2 | export const b = ;
    |                  ^
`;
      assert.ok(output.includes(expected), output);
    });

    it("shows what only the engine would refuse at the user's line too", () => {
      const output = outputOfFailure({ ...base, 'a.spec.ts': 'type Gone = 1;\n\nlet a = 1;\nlet a = 2;' });
      assert.match(output, /SyntaxError.*: a\.spec\.ts:4:5: Identifier `a` has already been declared/);
    });

    it('shows an error thrown while loading, and runs the file only once', () => {
      const output = outputOfFailure({ ...base, 'a.spec.ts': `console.log('ran');\nthrow new RangeError('boom');` });
      assert.match(output, /^ran\n\s*Exception during run: RangeError: boom\n +at .*a\.spec\.ts:2:7/);
    });

    it('shows a missing import', () => {
      const output = outputOfFailure({ ...base, 'a.spec.ts': `import './gone.js';` });
      assert.match(output, /Cannot find module '(\.\/)?gone\.js'/);
    });

    it('serves parallel workers, and root hooks written in TypeScript', () => {
      const files = {
        ...base,
        'hooks.ts': `export const mochaHooks = { beforeEach(): void { process.env.HOOKED = 'yes'; } };`,
        'a.spec.ts': expecting('', 'process.env.HOOKED', 'yes'),
        'b.spec.ts': expecting('', 'typeof process.env.MOCHA_WORKER_ID', 'string'),
      };
      assertPasses(files, 2, '--parallel', '--jobs', '2', '--require', './hooks.ts');
    });
  });
}

describe('the loader', () => {
  it('names a tsconfig that it cannot read', () => {
    const output = outputOfFailure({ 'tsconfig.json': { extends: './gone.json' }, 'a.spec.ts': '' });
    assert.match(output, /Cannot read tsconfig\.json: File '\.\/gone\.json' not found\./);
  });

  it('sees edits of a source, of what it imports and of the tsconfig when a file is required again', () => {
    const files = {
      'tsconfig.json': tsconfig(),
      'kind.d.ts': 'export const enum Kind { A = 1 }',
      'app.ts': `import { Kind } from './kind'; class A { a: 1 } console.log('old', Kind.A, Object.keys(new A()));`,
      'watch.cjs': `const fs = require('node:fs');
        const edit = (file, from, to) => {
          fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replace(from, to));
          delete require.cache[require.resolve('./app.ts')];
          require('./app.ts');
        };
        require('./app.ts');
        edit('app.ts', 'old', 'new');
        edit('kind.d.ts', '1', '2');
        edit('tsconfig.json', 'es2022', 'es2020');`,
    };
    const { output } = inProject(files, ({ node }) => node('--require', 'specbean/register', 'watch.cjs'));
    assert.equal(output, "old 1 [ 'a' ]\nnew 1 [ 'a' ]\nnew 2 [ 'a' ]\nnew 2 []\n");
  });
});
