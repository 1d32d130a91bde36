import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { inProject, root, tsconfig } from '../../../test/loader/project.js';
import { Compiler } from '../src/cache/compiler.js';
import { Inputs } from '../src/cache/inputs.js';
import { inputOf } from '../src/loader/emission.js';
import { standsAlone } from '../src/loader/independence.js';
import { ProjectProgram, emitAlone } from '../src/loader/program.js';
import { readText } from '../src/project/files.js';
import { emitOptions } from '../src/project/options.js';
import { projectOf } from '../src/project/project.js';

const IMPORTS = `import { Size, Shape, Kind, Thing, Mark, Space } from './other.js'; import * as all from './other.js';`;

/** Each compiles to something else if other.ts and globals.d.ts are not read. */
const DEPENDENT = [
  'console.log(Size.Big);',
  `console.log(Size['Big']);`,
  'console.log(all.Size.Big);',
  'console.log(Ambient.Seven);',
  'console.log(Space.Inner.Deep);',
  'console.log(typeof Shape);',
  'export { Shape };',
  `export { Shape as Form } from './other.js';`,
  'export default Shape;',
  'export import Alias = Space.Type;',
  'export enum Own { A = SEVEN }',
  'declare const sizes: typeof Size; console.log(sizes.Big);',
  'class A { @Mark field: Kind }',
  'class A { @Mark field: Kind | undefined }',
  'type Local = Kind; class A { @Mark field: Local }',
  'class A { @Mark method(): Kind {} }',
  'class A { method(@Mark a: number, b: Kind) {} }',
  '@Mark class A { constructor(readonly kind: Kind) {} }',
  'class A { constructor(@Mark readonly kind: Kind) {} }',
  'class A { @Mark get kind() { return null! } set kind(kind: Kind) {} }',
  'class A { @Mark accessor field: Kind }',
  'class A { @Mark field: Date }',
];

const INDEPENDENT = [
  'export const thing: Shape = new Thing(Math.max(1, JSON.parse("2")));',
  `export * from './other.js'; export type { Shape }; export { type Kind };`,
  '@Mark export class A extends Thing { @Mark name: string; kind: Kind; method(kind: Kind): Shape {} }',
  `import assert from 'node:assert'; import path = require('node:path'); (({ a }) => assert.ok(a.b, path))({});`,
];

/** Whether each file stands alone, and whether it compiles alone as it does in its program. */
function verdicts(files, format) {
  const compiler = new Compiler();
  const programs = new Map();
  try {
    return files.map((file) => {
      const project = projectOf(file);
      const options = emitOptions(project, format);
      const rewrite = (each, text) => inputOf({ file: each, text }).transformed?.code;
      if (!programs.has(project))
        programs.set(project, new ProjectProgram(compiler, project, options, new Inputs(), rewrite));
      const source = { file, text: rewrite(file, readText(file)) ?? readText(file) };
      const [whole, alone] = [programs.get(project).emit(file), emitAlone(compiler, project, options, source)];
      const isAlone = standsAlone(source, options.emitDecoratorMetadata === true);
      return { isAlone, isSame: whole.code === alone.code && whole.map === alone.map };
    });
  } finally {
    compiler.close();
  }
}

describe('a file is compiled without its program', () => {
  for (const format of ['commonjs', 'module']) {
    it(`only if that gives the same, as ${format}`, () => {
      const cases = [...DEPENDENT, ...INDEPENDENT];
      const files = {
        'tsconfig.json': tsconfig({ strict: false }),
        'globals.d.ts': 'declare const enum Ambient { Seven = 7 } declare const SEVEN = 7;',
        'other.ts': `export const enum Size { Big = 3 } export interface Shape {} export enum Kind { On = 'on' }
          export class Thing {} export const Mark = (..._: unknown[]) => {};
          export namespace Space { export type Type = 1; export const enum Inner { Deep = 1 } }`,
        ...Object.fromEntries(cases.map((code, index) => [`${index}.ts`, `${IMPORTS}\n${code}`])),
      };
      inProject(files, ({ folder }) => {
        const found = verdicts(
          cases.map((_, index) => join(folder, `${index}.ts`)),
          format,
        );
        assert.deepEqual(
          cases.filter((_, index) => found[index].isAlone),
          INDEPENDENT,
        );
        assert.deepEqual(
          cases.filter((_, index) => found[index].isSame),
          INDEPENDENT,
        );
      });
    });
  }

  it("which holds for this project's own sources and examples", () => {
    const files = ['packages/core/src', 'packages/mock/src', 'examples/tsyringe', 'examples/inversify'].flatMap(
      (folder) =>
        readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' }).flatMap((name) =>
          /(?<!\.d)\.ts$/.test(name) ? join(root, folder, name) : [],
        ),
    );
    const found = verdicts(files, 'module');
    assert.ok(found.filter(({ isAlone }) => isAlone).length > 20);
    assert.deepEqual(
      files.filter((_, index) => found[index].isAlone && !found[index].isSame),
      [],
    );
  });
});
