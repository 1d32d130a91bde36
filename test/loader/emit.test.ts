import { FORMATS, assertPasses, expecting, tsconfig } from './project.js';

const metadataOf = (fields) => `import 'reflect-metadata';
  const Column = (..._: unknown[]) => {};
  class Row { ${fields} }
  const typeOf = (key: string) => Reflect.getMetadata('design:type', Row.prototype, key).name;`;

const typescript = (version) => ({ 'node_modules/typescript/package.json': { name: 'typescript', version } });

describe('the loader emits as tsc does', () => {
  for (const [format, manifest] of Object.entries(FORMATS)) {
    it(`from the whole program, in ${format}`, () => {
      assertPasses(
        {
          ...manifest,
          'tsconfig.json': tsconfig({ noEmit: true, noEmitOnError: true, importHelpers: true }, { include: ['src'] }),
          'src/ambient.d.ts': 'declare const enum Ambient { Seven = 7 }',
          'src/kinds.ts': `export enum Status { On = 'on' } export const enum Size { Big = 3 }
            export interface Shape {} export type Id = number; export class Owner {}`,
          'src/index.ts': `export { Status, Size, Shape, Id, Owner } from './kinds.js';`,
          'test/metadata.spec.ts': expecting(
            `import { Status, Shape, Id, Owner } from '../src/index.js';
            ${metadataOf('@Column a: Status; @Column b: Shape; @Column c: Id; @Column d: Owner;')}`,
            `['a', 'b', 'c', 'd'].map(typeOf)`,
            ['String', 'Object', 'Number', 'Owner'],
          ),
          'test/enums.spec.ts': expecting(
            `import { Size } from '../src/index.js';`,
            '[Size.Big, Ambient.Seven]',
            [3, 7],
          ),
          'test/type-error.spec.ts': expecting(`const n: number = 'text';`, 'n', 'text'),
          'test/require.spec.ts': expecting(`import path = require('node:path');`, `path.basename('a/b')`, 'b'),
        },
        4,
      );
    });
  }

  it('a forwardRef cycle of a Nest app', () => {
    const service = (own, other) => `import { Inject, Injectable, forwardRef } from '@nestjs/common';
      import { ${other} } from './${other}';
      @Injectable() export class ${own} { constructor(@Inject(forwardRef(() => ${other})) readonly other: ${other}) {} }`;
    assertPasses({
      'tsconfig.json': tsconfig({ module: 'commonjs', moduleResolution: 'node', target: 'es2021' }),
      'Cats.ts': service('Cats', 'Dogs'),
      'Dogs.ts': service('Dogs', 'Cats'),
      'a.spec.ts': expecting(
        `import { Module } from '@nestjs/common'; import { NestFactory } from '@nestjs/core';
        import { Cats } from './Cats'; import { Dogs } from './Dogs';
        @Module({ providers: [Cats, Dogs] }) class App {}`,
        `(await NestFactory.createApplicationContext(App, { logger: false })).get(Cats).other.other instanceof Cats`,
        true,
      ),
    });
  });

  it('with the defaults of a project on TypeScript 5', () => {
    assertPasses({
      ...typescript('5.4.5'),
      'tsconfig.json': { compilerOptions: { experimentalDecorators: true, emitDecoratorMetadata: true } },
      'node_modules/callable/index.js': 'module.exports = () => 1;',
      'a.spec.ts': expecting(
        `import * as callable from 'callable'; ${metadataOf('@Column a: string | null;')}`,
        `[callable(), typeOf('a'), Object.keys(new Row())]`,
        [1, 'String', []],
      ),
    });
  });

  it('with the defaults of a project on TypeScript 6', () => {
    assertPasses({
      ...typescript('6.0.2'),
      'tsconfig.json': { compilerOptions: { experimentalDecorators: true, emitDecoratorMetadata: true } },
      'node_modules/callable/index.js': 'module.exports = () => 1;',
      'a.spec.ts': expecting(
        `import * as callable from 'callable'; ${metadataOf('@Column a: string | null;')}`,
        `[typeof callable, typeOf('a'), Object.keys(new Row())]`,
        ['object', 'Object', ['a']],
      ),
    });
  });

  it('with options that TypeScript 7 has removed', () => {
    const removed = {
      target: 'es5',
      module: 'commonjs',
      moduleResolution: 'node',
      downlevelIteration: true,
      importsNotUsedAsValues: 'remove',
      suppressImplicitAnyIndexErrors: true,
      esModuleInterop: false,
      alwaysStrict: false,
      outFile: 'all.js',
    };
    assertPasses({
      'tsconfig.json': tsconfig(removed),
      'a.spec.ts': expecting('class A { field: string }', '[...new Set(Object.keys(new A()))]', []),
    });
  });

  it('standard decorators and using, for the newest target too', () => {
    assertPasses({
      'tsconfig.json': { compilerOptions: { target: 'esnext', module: 'nodenext' } },
      'a.spec.ts': expecting(
        `const seen: string[] = [];
        const Note = (_: unknown, context: DecoratorContext) => void seen.push(context.kind);
        @Note class A {}
        { using _ = { [Symbol.dispose]: () => seen.push('disposed') }; }`,
        'seen',
        ['class', 'disposed'],
      ),
    });
  });

  it('JSX, and JavaScript under allowJs', () => {
    assertPasses({
      'tsconfig.json': tsconfig({ jsx: 'react', jsxFactory: 'h', allowJs: true, outDir: 'dist' }),
      'view.tsx': 'const h = (tag: string) => tag; export const view = <p />;',
      'old.js': `import { check } from 'specbean'; check(1 < 2); export { view } from './view';`,
      'a.spec.tsx': expecting(`import { view } from './old';`, 'view', 'p'),
    });
  });

  it('sources in UTF-16, or with a byte-order mark', () => {
    assertPasses({
      'wide.ts': Buffer.from(`\uFEFFexport const word: string = 'größe';`, 'utf16le'),
      'a.spec.ts': `\uFEFF${expecting(`import { word } from './wide';`, 'word', 'größe')}`,
    });
  });
});

describe('the loader finds the tsconfig of a file', () => {
  const hasMetadata = expecting(metadataOf('@Column a: string;'), `typeOf('a')`, 'String');

  it('and takes legacy decorators with metadata where there is none', () => {
    assertPasses({ 'a.spec.ts': hasMetadata });
  });

  it('through extends, with comments', () => {
    assertPasses({
      'node_modules/@company/config/tsconfig.json': tsconfig(),
      'tsconfig.json': '{ // shared\n "extends": "@company/config/tsconfig.json", }',
      'a.spec.ts': hasMetadata,
    });
  });

  it('among the references of a solution, also for a file that none includes', () => {
    assertPasses(
      {
        'tsconfig.json': {
          files: [],
          references: [{ path: './tsconfig.app.json' }, { path: './tsconfig.tools.json' }],
        },
        'tsconfig.app.json': tsconfig({ composite: true }, { include: ['src'] }),
        'tsconfig.tools.json': tsconfig({ useDefineForClassFields: false }, { include: ['tools'] }),
        'src/a.spec.ts': hasMetadata,
        'test/b.spec.ts': hasMetadata,
        'tools/c.spec.ts': expecting('class A { field: string }', 'Object.keys(new A())', []),
      },
      3,
    );
  });

  it('beside it, and not in the base of a monorepo', () => {
    assertPasses({
      'tsconfig.json': { compilerOptions: { module: 'nodenext' } },
      'app/tsconfig.json': tsconfig({}, { include: ['src'] }),
      'app/test/a.spec.ts': hasMetadata,
    });
  });

  it('in tsconfig.spec.json', () => {
    assertPasses({
      'tsconfig.json': { compilerOptions: { module: 'nodenext' }, include: ['src'] },
      'tsconfig.spec.json': tsconfig({}, { include: ['test'] }),
      'test/a.spec.ts': hasMetadata,
    });
  });

  it('in SPECBEAN_TSCONFIG', () => {
    const files = {
      'tsconfig.json': { compilerOptions: { module: 'nodenext' } },
      'config/other.json': tsconfig(),
      'a.spec.ts': hasMetadata,
    };
    process.env.SPECBEAN_TSCONFIG = 'config/other.json';
    try {
      assertPasses(files);
    } finally {
      delete process.env.SPECBEAN_TSCONFIG;
    }
  });
});
