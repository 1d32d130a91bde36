import assert from 'node:assert/strict';
import { inProject, root, tsconfig } from '../loader/project.js';

// Each line that ends in "// wrong" must be refused, and no other.
const SOURCE = `
import { Rollup, Spec, Unroll, Where, combine, pipes, rows, table } from 'specbean';
class User { #id = 1; private secret = ''; tags: string[] = []; id() { return this.#id + this.secret; } }
type Row = { a: number; kind: 'x' | 'y' };
@Spec @Unroll @Where([{ os: 'linux' }])
export class TypedSpec {
  count = 1;
  @Where([{ a: 1, kind: 'x' }, { a: 2, kind: 'y' }]) good(row: Row) {}
  @Where([{ list: [1, 2], nested: { list: [] }, user: new User(), at: new Date(), f: (n: number) => n, error: null }, { list: [], nested: { list: ['a'] }, user: new User(), at: new Date(), f: Math.abs, error: TypeError }])
  deep(row: { list: number[]; nested: { list: string[] }; user: User; at: Date; f: (n: number) => number; error: typeof TypeError | null }) {}
  @Where([{ a: 1 }]) async none() {}
  @Rollup @Where(table\`a | kind\\n1 | 'x'\`) untyped(row: Row) {}
  @Where(table\`a\\n1\`.derive(({ a }) => ({ kind: 'x' as const })).filter(({ a }) => a > 0)) derivedFromTable(row: Row) {}
  @Where(pipes({ a: [1, 2], kind: ['x', 'y'] })) piped(row: Row) {}
  @Where(rows(['a', '_', 'kind'], [[1, null, 'x']])) named(row: Row) {}
  @Where(rows(['a'], [] as string[][])) fromText(row: { a: string }) {}
  @Where(combine(pipes({ a: [1] }), [{ kind: 'x' }]).derive(({ a }) => ({ b: a + 1 }))) crossed(row: Row & { b: number }) {}
  @Where(async (shared: TypedSpec) => [{ a: shared.count }]) lazy(row: { a: number }) {}
  @Where(async function* () { yield { a: 1 }; }) generated(row: { a: number }) {}
  @Where([{ a: '1', kind: 'x' }]) wrongType(row: Row) {} // wrong
  @Where([{ a: 1, kind: 'z' }]) wrongLiteral(row: Row) {} // wrong
  @Where([{ a: 1 }]) missingKey(row: Row) {} // wrong
  @Where([{ a: 1, kind: 'x' }, { kind: 'x' }]) missingInOne(row: Row) {} // wrong
  @Where(pipes({ a: ['1'], kind: ['x'] })) wrongPipe(row: Row) {} // wrong
  @Where(rows(['a', 'kind'], [['x', 1]])) swapped(row: Row) {} // wrong
  @Where(() => [{ a: true }]) wrongLazy(row: { a: number }) {} // wrong
}`;

describe('the types of @Where', () => {
  for (const experimentalDecorators of [true, false]) {
    it(`make tsc refuse wrong rows, with experimentalDecorators ${experimentalDecorators}`, () => {
      const options = { experimentalDecorators, emitDecoratorMetadata: false, strict: true, noEmit: true, types: [] };
      const { output } = inProject({ 'tsconfig.json': tsconfig(options), 'a.ts': SOURCE }, ({ node }) =>
        node(`${root}/node_modules/typescript/bin/tsc`),
      );
      const refused = new Set([...output.matchAll(/^(\S+)\((\d+),/gm)].map(([, file, line]) => `${file}:${line}`));
      assert.deepEqual(
        [...refused],
        SOURCE.split('\n').flatMap((line, index) => (line.endsWith('// wrong') ? [`a.ts:${index + 1}`] : [])),
        output,
      );
      assert.match(output, /Property 'kind' is missing in type/);
    });
  }
});
