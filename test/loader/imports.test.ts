import assert from 'node:assert/strict';
import { join } from 'node:path';
import { FORMATS, assertPasses, expecting, inProject, mochaBin, root, tsconfig } from './project.js';

const exporting = (value) => `export const value: string = '${value}';`;
const importing = (specifier, value) => expecting(`import { value } from '${specifier}';`, 'value', value);

describe('the loader resolves', () => {
  for (const [format, manifest] of Object.entries(FORMATS)) {
    it(`each kind of import, in ${format}`, () => {
      const specs = {
        'test/js.spec.ts': importing('../src/plain.js', 'source'),
        'test/ts.spec.ts': importing('../src/plain.ts', 'source'),
        'test/bare.spec.ts': importing('../src/plain', 'source'),
        'test/dotted.spec.ts': importing('../src/user.service', 'dotted'),
        'test/folder.spec.ts': importing('../src/folder', 'index'),
        'test/paths.spec.ts': importing('@app/plain', 'source'),
        'test/exact.spec.ts': importing('@folder', 'index'),
        'test/base-url.spec.ts': importing('src/plain', 'source'),
        'test/subpath.spec.ts': importing('#app/plain', 'source'),
        'test/root-dirs.spec.ts': importing('./made', 'generated'),
        'test/package.spec.ts': importing('library', 'package'),
        'test/javascript.spec.ts': importing('../src/script.cjs', 'cts'),
        'test/installed.spec.ts': importing('sources/index.ts', 'installed'),
        'test/builtin.spec.ts': expecting(`import { EOL } from 'os';`, 'typeof EOL', 'string'),
        'test/json.spec.ts': expecting(`import data from '../src/data.json';`, 'data', { a: 1 }),
        'test/dynamic.spec.ts': expecting('', `(await import('@app/plain')).value`, 'source'),
        'test/const-enum.spec.ts': expecting(
          `import { A } from '@app/a'; import { B } from 'src/b';`,
          '[A.One, B.Two]',
          [1, 2],
        ),
      };
      const paths = { '@app/*': ['missing/*', 'src/*'], '@folder': ['src/folder'] };
      assertPasses(
        {
          'package.json': { ...manifest['package.json'], imports: { '#app/*': './dist/src/*.js' } },
          'config/base.json': tsconfig({ baseUrl: '..', paths, outDir: '../dist' }),
          'tsconfig.json': { extends: './config/base.json', compilerOptions: { rootDirs: ['test', 'generated'] } },
          'os.ts': 'export const EOL = 0;',
          'src/plain.ts': exporting('source'),
          'src/plain.js': `throw new Error('stale output');`,
          'src/user.service.ts': exporting('dotted'),
          'src/folder/index.ts': exporting('index'),
          'src/script.cjs': `exports.value = require('./typed.cjs').value;`,
          'src/typed.cts': exporting('cts'),
          'src/data.json': { a: 1 },
          'src/a.d.ts': 'export const enum A { One = 1 }',
          'src/b.d.ts': 'export const enum B { Two = 2 }',
          'generated/made.ts': exporting('generated'),
          'node_modules/library/index.js': `exports.value = 'package';`,
          'node_modules/sources/index.ts': exporting('installed'),
          ...specs,
        },
        Object.keys(specs).length,
      );
    });
  }

  it('paths without baseUrl, from the tsconfig that has them', () => {
    assertPasses({
      'config/base.json': tsconfig({ paths: { '~/*': ['../src/*'] } }),
      'tsconfig.json': { extends: './config/base.json' },
      'src/plain.ts': exporting('source'),
      'a.spec.ts': importing('~/plain', 'source'),
    });
  });
});

describe('the loader mixes module formats', () => {
  it('giving an ES module the named exports of CommonJS, and the same instance', () => {
    assertPasses({
      'tsconfig.json': tsconfig(),
      'inner.ts': 'export class Inner {}',
      'outer.ts': `export * from './inner'; export { Inner as Renamed } from './inner';`,
      'assigned.cts': 'const one = 1; export = { one };',
      'a.spec.mts': expecting(
        `import { createRequire } from 'node:module';
        import { Inner, Renamed } from './outer.js'; import { one } from './assigned.cjs';`,
        `[Inner === Renamed, Inner === createRequire(import.meta.url)('./inner').Inner, one]`,
        [true, true, 1],
      ),
    });
  });

  it('with top-level await, also where only the syntax says that a file is a module', () => {
    const spec = expecting('const awaited = await Promise.resolve(1);', 'awaited', 1);
    assertPasses({ 'a.spec.mts': spec, 'b.spec.ts': spec }, 2);
  });

  it('letting CommonJS import() an ES module', () => {
    assertPasses({
      'tsconfig.json': tsconfig(),
      'late.mts': 'export const value: number = await 1;',
      'a.spec.ts': expecting('', `(await import('./late.mjs')).value`, 1),
    });
  });

  it('letting CommonJS require an ES module', () => {
    assertPasses(
      {
        'tsconfig.json': tsconfig(),
        'inner.mts': 'export enum Kind { A = 1 } export class Thing {} export const url: string = import.meta.url;',
        'outer.mts': `import 'reflect-metadata'; import data from './data.json'; import { plain } from './plain';
          export * from './inner.mjs'; export const sum: number = data.one + plain;`,
        'data.json': { one: 1 },
        'plain.ts': 'export const plain: number = 2;',
        'a.spec.ts': expecting(
          `import { Kind, Thing, sum, url } from './outer.mjs';`,
          `[Kind.A, sum, url.endsWith('/inner.mts'), Thing === (await import('./inner.mjs')).Thing]`,
          [1, 3, true, true],
        ),
      },
      1,
    );
  });

  it('under mocha, wherever the first import() comes from', () => {
    const late = `it('holds', async () => require('node:assert').equal((await load(__dirname + '/late.mts')).value, 1));`;
    const importer = `(file) => import(require('node:url').pathToFileURL(file))`;
    const files = {
      'late.mts': 'export const value: number = await 1;',
      'own.cjs': `const load = ${importer}; ${late}`,
      'module.mjs': `import { value } from './late.mts'; it('holds', () => value.toFixed());`,
      'node_modules/script/index.js': `module.exports = ${importer};`,
      'script.cjs': `const load = require('script'); ${late}`,
      'node_modules/modern/package.json': { type: 'module' },
      'node_modules/modern/index.js': `export * from './inner.js';`,
      'node_modules/modern/inner.js': `import * as url from 'node:url'; export const load = (file) => import(url.pathToFileURL(file));`,
      'modern.cjs': `const { load } = require('modern'); ${late}`,
      'before.cjs': `globalThis.load = ${importer};`,
      'after.cjs': late,
    };
    inProject(files, ({ node }) => {
      for (const spec of ['own.cjs', 'module.mjs', 'script.cjs', 'modern.cjs', 'after.cjs']) {
        const first = spec === 'after.cjs' ? ['--require', './before.cjs'] : [];
        const { output } = node(mochaBin, ...first, '--require', join(root, 'dist/register.cjs'), spec);
        assert.match(output, /1 passing/, `${spec}: ${output}`);
      }
    });
  });

  it('starting no thread for a project that is all CommonJS', () => {
    const files = {
      'spy.cjs': `require('node:module').register = () => console.log('a thread');`,
      'a.spec.ts': `import { Spec } from 'specbean'; @Spec class A { works() { expect: 1 < 2; } }`,
    };
    const { output } = inProject(files, ({ node }) =>
      node(mochaBin, '--require', './spy.cjs', '--require', join(root, 'dist/register.cjs'), 'a.spec.ts'),
    );
    assert.match(output, /^\s*A\n[^]*1 passing/);
  });

  it('as the main module of node, by --require and by --import', () => {
    const files = {
      'main.ts': 'enum A { B } console.log(A.B, require.main === module);',
      'main.mts': 'enum A { B } console.log(A.B, typeof import.meta.url);',
    };
    inProject(files, ({ node }) => {
      for (const flag of ['--require', '--import']) {
        assert.deepEqual(node(flag, 'specbean/register', 'main.ts'), { status: 0, output: '0 true\n' });
        assert.deepEqual(node(flag, 'specbean/register', 'main.mts'), { status: 0, output: '0 string\n' });
      }
    });
  });
});
