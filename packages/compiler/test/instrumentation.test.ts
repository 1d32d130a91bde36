import assert from 'node:assert/strict';
import { runInThisContext } from 'node:vm';
import { transform } from '@specbean/compiler';
import { blockRuntime } from '@specbean/core';
import fc from 'fast-check';
import { API, ModuleKind, ScriptTarget } from 'typescript/sync';

const LEAVES = [
  'a',
  'b',
  'none',
  'spy',
  'list',
  'this',
  '0',
  '1',
  '"s"',
  'null',
  'undefined',
  'typeof missing',
  'a++',
  '--b',
];

/** Each # takes an expression, and each @ one that binds as tightly as a member access. */
const TIGHT = `(#) | @.p | @.nil | @[#] | @?.p | @?.nil | @?.[#] | @.m(#) | @?.m(#, #) | @.m?.(#) | @.nil?.(#) | @[#](#) | @! | @(#)
  | note(#) | note?.(#) | note(#, ...[#]) | (@.m)(#) | (@?.m)(#) | (@.m as any)(#) | @.m!(#) | note<any>(#) | [#, , ...list]
  | ({ a, k: #, [#]: 1, ...# }) | \`x\${#}y\${#, #}\` | spy.m\`t\${#}\` | new Thing(#) | new spy.Thing() | (() => note(a))() | (#, #)
  | (a = #) | (spy.p ??= #) | (b += #) | (delete spy.p) | (delete spy?.p.q) | (# as any) | (# satisfies unknown) | (await @)
  | (# ? # : #) | (@ ?? @) | (@ || @) | (@ ** @) | ("p" in @) | ({ p: b } = { p: # })`;
const LOOSE =
  '!@ | ~@ | typeof @ | void @ | @ + @ | @ === @ | @ == @ | @ !== 1 | @ > @ | # && # | @ instanceof Thing | await @';

const { loose: expressions } = fc.letrec<{ tight: string; loose: string }>((tie) => {
  const filled = (forms: string) =>
    forms.split(/\s+\| /).map((form) => {
      const holes = [...form.matchAll(/[#@]/g)].map(([hole]) => tie(hole === '#' ? 'loose' : 'tight'));
      return fc
        .tuple(...holes)
        .map((parts) => [...parts].reduce<string>((text, part) => text.replace(/[#@]/, () => String(part)), form));
    });
  const leaf = fc.constantFrom(...LEAVES).map((text) => (/^[a-z]+$/.test(text) ? text : `(${text})`));
  const depth = { maxDepth: 5, depthIdentifier: 'expression', depthSize: 'large' } as const;
  return {
    tight: fc.oneof(
      depth,
      { arbitrary: leaf, weight: 8 },
      { arbitrary: fc.constant('spy'), weight: 12 },
      ...filled(TIGHT),
    ),
    loose: fc.oneof(depth, { arbitrary: tie('tight'), weight: 12 }, ...filled(LOOSE)),
  };
});

/** Values that note each use of themselves. */
function world() {
  const events = [];
  const show = (value) => (value === spy ? 'spy' : Object(value) === value ? typeof value : String(value));
  const note = function (...args) {
    events.push(`call on ${show(this)} with ${args.map(show).join()}`);
    return args[0];
  };
  const Thing = function (...args) {
    note(...args);
  };
  const spy = new Proxy(() => {}, {
    apply: (_target, self, args) => (note.apply(self, args), spy),
    deleteProperty: (_target, key) => events.push(`delete ${String(key)}`) > 0,
    set: (_target, key, value) => events.push(`set ${String(key)} to ${show(value)}`) > 0,
    get(_target, key) {
      events.push(`get ${String(key)}`);
      if (key === Symbol.toPrimitive) return () => 'm';
      return key === 'nil' || key === 'then' ? undefined : key === 'Thing' ? Thing : spy;
    },
  });
  return { events, show, note, Thing, spy };
}

describe('an instrumented condition', () => {
  let api;
  before(() => (api = new API()));
  after(() => api.close());

  /** Gives the events, then the value or the kind of error. */
  async function evaluate(expression, isInstrumented) {
    const text = `import { check } from 'specbean';
      export async function run({ note, Thing, spy }, end) {
        let a: any = 1, b: any = 2, none, list = [1];
        try { check(${expression}); } finally { end(a, b); }
      }`;
    const code = isInstrumented ? transform({ file: '/a.ts', text }).code : text;
    assert.equal(code.includes('__condition.check'), isInstrumented);
    const compilerOptions = { target: ScriptTarget.ES2022, module: ModuleKind.CommonJS };
    const { outputText } = api.transpileModule(code, { compilerOptions });
    const { events, show, ...values } = world();
    const check = (value) => events.push(`value ${show(value)}`);
    const condition = (...source: Parameters<typeof blockRuntime.condition>) =>
      Object.assign(blockRuntime.condition(...source), { check, threw: (error) => error });
    const global = { Symbol, [Symbol.for('specbean.runtime')]: { condition } };
    const exports: any = {};
    runInThisContext(`(function (exports, require, globalThis) { ${outputText}\n})`)(
      exports,
      () => ({ check }),
      global,
    );
    try {
      await exports.run.call(values.spy, values, (...variables) => events.push(variables.map(show).join()));
    } catch (error) {
      events.push(error.name);
    }
    return events;
  }

  it('has the value, the side effects and the order of the plain one', async () => {
    let values = 0;
    const property = fc.asyncProperty(expressions, async (expression) => {
      const plain = await evaluate(expression, false);
      assert.deepEqual(await evaluate(expression, true), plain);
      if (plain.some((event) => event.startsWith('value'))) values++;
    });
    const numRuns = 1000;
    await fc.assert(property, { seed: 20_261_218, numRuns });
    assert.ok(values > numRuns / 3, `only ${values} expressions came to a value`);
  });
});
