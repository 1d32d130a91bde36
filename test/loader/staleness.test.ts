import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { inCachedProject } from './cached-project.js';
import { tsconfig } from './project.js';

const PATHS = { paths: { aliased: ['./first/aliased', './second/aliased'], shadowed: ['./src/shadowed'] } };
const CONFIG = { extends: './base.json', compilerOptions: PATHS, include: ['src'] };
const constant = (name, value) => `export declare const enum ${name} { Value = ${value} }`;

/** main.ts is never edited, and loads none of the files whose edits it must show. */
const FILES = {
  'base.json': tsconfig({ types: ['*'] }),
  'tsconfig.json': CONFIG,
  'src/main.ts': `import 'reflect-metadata';
    import { word } from './word.js';
    import { checked } from './checks.js';
    import type { Kind, Cyclic } from './index.js';
    import { Size } from './size.js';
    import { Moving } from './moving.js';
    import { Aliased } from 'aliased';
    import { Installed, Passed } from 'library';
    import { Outside } from '../outside/deep/outside.js';
    const Column = (..._: unknown[]) => {};
    class Row {
      @Column kind: Kind; @Column cyclic: Cyclic; @Column late: Late; @Column turned: Turned;
      @Column typed: Typed; @Column augmented: Augmented;
    }
    type Augmented = import('./open.js').Open['member'];
    const types = ['kind', 'cyclic', 'late', 'turned', 'typed', 'augmented'].map((key) => [key, Reflect.getMetadata('design:type', Row.prototype, key).name]);
    export const seen = {
      ...Object.fromEntries(types), word, checked,
      size: Size.Value, ambient: Ambient.Value, moving: Moving.Value, aliased: Aliased.Value,
      installed: Installed.Value, passed: Passed.Value, outside: Outside.Value,
      defines: Object.keys(new Row()).length > 0, isModule: typeof module === 'undefined',
    };`,
  'src/print.ts': `import { seen } from './main.js'; console.log(JSON.stringify(seen));`,
  'src/word.ts': `export const word: string = 'old';`,
  'src/index.ts': `export * from './middle.js'; export type { Cyclic } from './ring-a.js';`,
  'src/middle.ts': `export type { Kind } from /* far */ './kind.js';`,
  'src/kind.ts': `export enum Kind { On = 'on' }`,
  'src/ring-a.ts': `import type { B } from './ring-b.js'; export type Cyclic = B; export type A = End; import type { End } from './ring-end.js';`,
  'src/ring-b.ts': `import type { A } from './ring-a.js'; export type B = A;`,
  'src/ring-end.ts': `export type End = string;`,
  'src/open.ts': `export interface Open { [key: string]: unknown }`,
  'src/size.ts': constant('Size', 1),
  'src/moving.d.ts': constant('Moving', 1),
  'src/ambient.d.ts': `declare const enum Ambient { Value = 1 }`,
  'src/bystander.ts': `export {};`,
  'src/shadowed.d.ts': constant('Passed', 1),
  'src/kit.js': `exports.verify = (_, body) => body();`,
  'src/checks.ts': `import { verify } from './kit.js';
    export let checked = false;
    try { verify(1, () => { 1 > 2; }); } catch { checked = true; }`,
  'second/aliased.d.ts': constant('Aliased', 1),
  'first/other.txt': '',
  'outside/deep/outside.d.ts': constant('Outside', 1),
  'node_modules/library/index.d.ts': `export * from './inner'; export { Passed } from 'shadowed';`,
  'node_modules/library/inner.d.ts': constant('Installed', 1),
};

const AT_FIRST = {
  kind: 'String',
  cyclic: 'String',
  late: 'Object',
  turned: 'Object',
  typed: 'Object',
  augmented: 'Object',
  word: 'old',
  checked: false,
  size: 1,
  ambient: 1,
  moving: 1,
  aliased: 1,
  installed: 1,
  passed: 1,
  outside: 1,
  defines: true,
  isModule: false,
};

/** What is changed; the files' new contents, or null to delete one; and what main.ts must then see. */
const EDITS = [
  ['a source', { 'src/word.ts': `export const word: string = 'new';` }, { word: 'new' }],
  ['an enum behind re-exports', { 'src/kind.ts': `export enum Kind { On = 1111 }` }, { kind: 'Number' }],
  ['that enum to an interface', { 'src/kind.ts': `export interface Kind {}` }, { kind: 'Object' }],
  ['that interface to a class', { 'src/kind.ts': `export class Kind {}` }, { kind: 'Function' }],
  ['a re-export', { 'src/middle.ts': `export type Kind = boolean;` }, { kind: 'Boolean' }],
  ['a type behind a cycle', { 'src/ring-end.ts': `export type End = number;` }, { cyclic: 'Number' }],
  ["a const enum's value", { 'src/size.ts': constant('Size', 2) }, { size: 2 }],
  ['it back', { 'src/size.ts': constant('Size', 1) }, { size: 1 }],
  ['an ambient declaration', { 'src/ambient.d.ts': `declare const enum Ambient { Value = 2 }` }, { ambient: 2 }],
  ['a new global, in a new folder', { 'src/more/late.d.ts': `type Late = string;` }, { late: 'String' }],
  ['that global, gone', { 'src/more/late.d.ts': null }, { late: 'Object' }],
  [
    'a file that nothing imports, to declare a global',
    { 'src/bystander.ts': `import type { End } from './ring-end.js'; declare global { type Turned = End }` },
    { turned: 'Number' },
  ],
  [
    'what that global imports',
    { 'src/ring-end.ts': `export type End = string;` },
    { turned: 'String', cyclic: 'String' },
  ],
  [
    'it to add to another module',
    { 'src/bystander.ts': `export {}; declare module './open.js' { interface Open { member: number } }` },
    { turned: 'Object', augmented: 'Number' },
  ],
  ["a file that only a package's declarations import", { 'src/shadowed.d.ts': constant('Passed', 2) }, { passed: 2 }],
  ['an installed declaration', { 'node_modules/library/inner.d.ts': constant('Installed', 2) }, { installed: 2 }],
  ['new @types', { 'node_modules/@types/typed/index.d.ts': `type Typed = number;` }, { typed: 'Number' }],
  [
    'a nearer package',
    { 'src/node_modules/library/index.d.ts': constant('Installed', 3) + '\n' + constant('Passed', 3) },
    { installed: 3, passed: 3 },
  ],
  ['a file that takes over an import', { 'src/moving.ts': constant('Moving', 2) }, { moving: 2 }],
  ['that file, gone', { 'src/moving.ts': null }, { moving: 1 }],
  ['a file in an earlier place of paths', { 'first/aliased.d.ts': constant('Aliased', 2) }, { aliased: 2 }],
  ['a file that takes over outside of include', { 'outside/deep/outside.ts': constant('Outside', 2) }, { outside: 2 }],
  [
    'a script whose re-exports the transform follows',
    { 'src/kit.js': `export { verify } from 'specbean';` },
    { checked: true },
  ],
  [
    'a file that takes its place',
    { 'src/kit.ts': `export const verify = (_: 1, body: Function) => body();` },
    { checked: false },
  ],
  ['what the tsconfig extends', { 'base.json': tsconfig({ types: ['*'], target: 'es2020' }) }, { defines: false }],
  [
    "the tsconfig's options",
    { 'tsconfig.json': { ...CONFIG, compilerOptions: { ...PATHS, types: [] } } },
    { typed: 'Object' },
  ],
  [
    "the tsconfig's files",
    { 'tsconfig.json': { ...CONFIG, exclude: ['src/bystander.ts'] } },
    { typed: 'Number', augmented: 'Object' },
  ],
] as const;

/** Leaves each file's time of modification as it was. */
const EDITOR = `const fs = require('node:fs');
  const { dirname, join } = require('node:path');
  module.exports = (files) => {
    for (const [name, content] of Object.entries(files)) {
      const file = join(__dirname, '..', name);
      if (content === null) { fs.rmSync(file); continue; }
      fs.mkdirSync(dirname(file), { recursive: true });
      fs.writeFileSync(file, typeof content === 'string' ? content : JSON.stringify(content));
      fs.utimesSync(file, 1e9, 1e9);
    }
  };`;

function expectations() {
  let seen = AT_FIRST;
  return EDITS.map(([what, , change]) => ({ what, ...(seen = { ...seen, ...change }) }));
}

function withEditor(use) {
  inCachedProject({ 'node_modules/editor.cjs': EDITOR }, (project) => {
    const edit = createRequire(import.meta.url)(join(project.folder, 'node_modules/editor.cjs'));
    edit(FILES);
    use({ ...project, edit });
  });
}

describe("the loader's cache serves no stale code", function () {
  this.timeout(180_000);

  it('after each kind of edit, also one that keeps the size and the time of the file', () => {
    withEditor(({ run, edit }) => {
      const seen = () => {
        const { output } = run('src/print.ts');
        assert.match(output, /^\{.*\}$/);
        return JSON.parse(output);
      };
      assert.deepEqual(seen(), AT_FIRST);
      assert.equal(run('src/print.ts').compilers, 0);
      for (const [index, expected] of expectations().entries()) {
        edit(EDITS[index][1]);
        assert.deepEqual({ what: expected.what, ...seen() }, expected);
      }
      edit({ 'package.json': { type: 'module' } });
      assert.equal(seen().isModule, true);
    });
  });

  for (const start of ['cold', 'warm']) {
    it(`after the same edits in a watch mode that starts ${start}`, () => {
      const watch = `const edit = require('editor.cjs');
        const load = () => {
          for (const file in require.cache) if (file.startsWith(__dirname + '/src')) delete require.cache[file];
          return require('./src/main.ts').seen;
        };
        load();
        const edits = ${JSON.stringify(EDITS)};
        console.log(JSON.stringify(edits.map(([what, files]) => (edit(files), { what, ...load() }))));`;
      withEditor(({ run, write }) => {
        write('watch.cjs', watch);
        if (start === 'warm') run('src/print.ts');
        const { output } = run('watch.cjs');
        assert.match(output, /^\[.*\]$/);
        assert.deepEqual(JSON.parse(output), expectations());
      });
    });
  }

  it('when a watch mode goes on with a file that it has not loaded yet', () => {
    const using = `import { Size } from './size.js'; console.log(Size.Value);`;
    const files = {
      'tsconfig.json': tsconfig(),
      'src/size.ts': constant('Size', 1),
      'src/one.ts': using,
      'src/two.ts': using,
      'watch.cjs': `require('./src/one.ts');
        if (process.env.EDIT) require('node:fs').writeFileSync('src/size.ts', process.env.EDIT);
        setTimeout(() => require('./src/two.ts'), 150);`,
    };
    inCachedProject(files, ({ run }) => {
      assert.equal(run('watch.cjs').output, '1\n1');
      assert.equal(run('watch.cjs', { env: { EDIT: constant('Size', 2) } }).output, '1\n2');
    });
  });

  it('after an edit during a run that is then taken back', () => {
    const files = {
      'tsconfig.json': tsconfig(),
      'src/size.ts': constant('Size', 1),
      'src/one.ts': `import { Size } from './size.js'; Size.Value;`,
      'src/two.ts': `import { Size } from './size.js'; console.log(Size.Value);`,
      'racing.cjs': `require('./src/one.ts');
        require('node:fs').writeFileSync('src/size.ts', '${constant('Size', 2)}');
        require('./src/two.ts');`,
    };
    inCachedProject(files, ({ run, write }) => {
      run('src/one.ts');
      assert.equal(run('racing.cjs').output, '2');
      write('src/size.ts', constant('Size', 1));
      assert.equal(run('src/two.ts').output, '1');
    });
  });

  it('to a file that needs a global from one outside of the tsconfig, which came from the cache', () => {
    const files = {
      'tsconfig.json': tsconfig({}, { include: ['src'] }),
      'src/empty.ts': '',
      'setup/globals.ts': 'export {}; declare global { const enum Size { Value = 1 } }',
      'test/a.ts': 'console.log(Size.Value);',
    };
    inCachedProject(files, ({ run }) => {
      assert.match(run('test/a.ts').output, /ReferenceError: Size is not defined/);
      const flags = ['--require', 'specbean/register', '--require', './setup/globals.ts'];
      run('src/empty.ts', { flags });
      assert.equal(run('test/a.ts', { flags }).output, '1');
    });
  });

  it('to one of two projects that share a file', () => {
    const using = `import { Size } from '../size.js'; console.log(Size.Value);`;
    const files = {
      'one/tsconfig.json': tsconfig(),
      'one/a.ts': using,
      'two/tsconfig.json': tsconfig(),
      'two/a.ts': using,
      'size.d.ts': constant('Size', 1),
      'both.cjs': `require('./one/a.ts'); require('./two/a.ts');`,
    };
    inCachedProject(files, ({ run, write }) => {
      assert.equal(run('both.cjs').output, '1\n1');
      write('size.d.ts', constant('Size', 2));
      assert.equal(run('two/a.ts').output, '2');
    });
  });
});
