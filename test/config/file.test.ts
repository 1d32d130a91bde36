import assert from 'node:assert/strict';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FORMATS, mochaBin, root, tsconfig } from '../loader/project.js';
import { config, inConfigured, specs, withEnv } from './project.js';

const TSC = join(root, 'node_modules/typescript/bin/tsc');
const CHECKED = { strict: true, typeRoots: [`${root}/node_modules/@types`], types: ['node'], skipLibCheck: true };

const project = {
  'specbean.config.ts': config(
    "{ unrollPattern: '#featureName no. #iterationIndex', exclude: { baseClasses: [Slow] } }",
    "import { Slow } from './test/slow.js';",
  ),
  'test/slow.ts': 'export abstract class Slow {}',
  'test/a.spec.ts': specs(`import { Slow } from './slow.js';
    @Spec export class ASpec { @Where([{ n: 1 }]) row(_row: { n: number }) {} }
    @Spec export class SlowSpec extends Slow { @Feature slow() {} }`),
};
const CONFIGURED = ['ASpec row no. 0'];

describe('the configuration file', () => {
  for (const [format, manifest] of Object.entries(FORMATS)) {
    it(`is read in a project of ${format}, by the loader and compiled by plain tsc`, () => {
      const files = { ...manifest, ...project, 'tsconfig.json': tsconfig({ ...CHECKED, outDir: 'out', rootDir: '.' }) };
      inConfigured(files, ({ run, node }) => {
        assert.deepEqual(run('test/a.spec.ts').titles, CONFIGURED);
        assert.deepEqual(node(TSC), { status: 0, output: '' });
        assert.match(node(mochaBin, '-R', 'tap', 'out/test/a.spec.js').output, /^ok 1 ASpec row no\. 0\n# tests 1\n/);
      });
    });
  }

  it('may await at its top level as an ES module, also in workers', () => {
    const files = {
      'specbean.config.mts': config('{ unrollPattern }', "const unrollPattern = await Promise.resolve('n is #n');"),
      'a.spec.ts': specs('@Spec class ASpec { @Where([{ n: 1 }]) row() {} }'),
    };
    const { titles } = inConfigured(files, ({ run }) => run('--parallel', '--jobs', '2', 'a.spec.ts'));
    assert.deepEqual(titles, ['ASpec n is 1']);
  });

  it('is found from a folder under it, or where SPECBEAN_CONFIG says, as plain JavaScript too', () => {
    const files = {
      ...project,
      'ci.cjs': "module.exports = { unrollPattern: 'ci #n' };",
      'enter.cjs': "process.chdir('test');",
    };
    inConfigured(files, ({ run }) => {
      assert.deepEqual(run('--require', './enter.cjs', 'a.spec.ts').titles, CONFIGURED);
      const { titles } = withEnv({ SPECBEAN_CONFIG: 'ci.cjs' }, () => run('test/a.spec.ts'));
      assert.deepEqual(titles, ['ASpec ci 1', 'SlowSpec slow']);
    });
  });

  it('stops the run before any test if it cannot be used, and says why', () => {
    inConfigured({ 'a.spec.ts': specs('@Spec export class ASpec { @Feature a() {} }') }, ({ folder, mocha }) => {
      const refusal = (files, env = {}) => {
        for (const [name, text] of Object.entries<string>(files)) writeFileSync(join(folder, name), text);
        const { status, output } = withEnv(env, () => mocha('a.spec.ts'));
        for (const name of Object.keys(files)) rmSync(join(folder, name));
        assert.equal(status, 1, output);
        assert.doesNotMatch(output, /passing/);
        return output;
      };
      const says = (output, message) => assert.ok(output.includes(message), output);
      says(
        refusal({ 'specbean.config.ts': config('{ maxRow: 1 }') }),
        'specbean.config.ts: there is no key maxRow. Did you mean maxRows?',
      );
      assert.match(
        refusal({ 'specbean.config.ts': "\nthrow new Error('no database');" }),
        /specbean\.config\.ts: it failed to load: no database[^]*specbean\.config\.ts:2/,
      );
      says(
        refusal({ 'specbean.config.ts': config('{}', "import './a.spec.js';") }),
        "ASpec: the configuration imports this spec's file. Move what it needs to a file without @Spec.",
      );
      says(
        refusal({ 'specbean.config.ts': '', 'specbean.config.mjs': '' }),
        'specbean.config.ts: specbean.config.mjs is there too, and only one can apply. Remove one.',
      );
      says(
        refusal({ 'specbean.config.json': '{}' }),
        'specbean.config.json: this kind of file is not read. Write it as specbean.config.ts or specbean.config.js.',
      );
      says(
        refusal({}, { SPECBEAN_CONFIG: 'gone.ts' }),
        'SPECBEAN_CONFIG names gone.ts, which does not exist. Correct it, or unset it.',
      );
      says(
        refusal({}, { SPECBEAN_EXCLUDE_TAGS: 'slow db' }),
        'Each item of SPECBEAN_EXCLUDE_TAGS must be a tag: a string without spaces and without any of , ( ) & | !, ' +
          "but is 'slow db'. Put commas between the tags.",
      );
    });
  });

  it('has its keys, and the settings of each extension, checked by tsc', () => {
    const source = `import { defineConfig, type GlobalExtension } from 'specbean';
      const database: GlobalExtension<{ url: string }> = { start: ({ url }) => url.length };
      const plain: GlobalExtension = { stop() {} };
      class Counting { visitSpec(_spec: unknown, _limit: number) {} }
      export default defineConfig({
        extensions: [plain, [database, { url: '' }], [new Counting(), 3], { visitSpec: (spec) => spec.skip() }],
      });
      defineConfig({});
      ${[
        '{ extensions: [[database, { url: 1 }]] }',
        "{ extensions: [[database, { url: '', uri: '' }]] }",
        '{ extensions: [[database, {}]] }',
        '{ extensions: [plain, database] }',
        "{ extensions: [[new Counting(), '3']] }",
        '{ maxRow: 1 }',
        "{ runOrder: 'random' }",
        '{ report: { page: true } }',
      ]
        .map((wrong) => `// @ts-expect-error\ndefineConfig(${wrong});`)
        .join('\n')}`;
    const files = { 'a.ts': source, 'tsconfig.json': tsconfig({ ...CHECKED, declaration: true }) };
    assert.deepEqual(
      inConfigured(files, ({ node }) => node(TSC)),
      { status: 0, output: '' },
    );
  });

  it('sets the unroll pattern, the most rows and the size of the context cache', () => {
    const files = {
      'specbean.config.ts': config("{ unrollPattern: '#iterationIndex: #n', maxRows: 2, contextCacheSize: 2 }"),
      'a.spec.ts': specs(`const rows = [{ n: 5 }, { n: 6 }, { n: 7 }];
        @Spec class RowSpec {
          @Where(rows.slice(2)) plain() {}
          @Where(rows.slice(2)) 'own #n'() {}
          @Where(rows) many() {}
          @Rollup @Where(rows, { maxRows: 3 }) allowed() {}
        }
        const [a, b, c] = ['a', 'b', 'c'].map((name) => defineContext({ name, open() {
          console.log('open', name);
          return { tokens: () => [], close: () => console.log('close', name) };
        } }));
        for (const app of [a, b, a, c, b]) { @Spec @Context(app) class AppSpec { @Feature runs() {} } }`),
    };
    const { titles, failures, printed } = inConfigured(files, ({ run }) => run('a.spec.ts'));
    assert.deepEqual(titles.slice(0, 4), ['RowSpec 0: 7', 'RowSpec own 7', 'RowSpec many', 'RowSpec allowed']);
    assert.deepEqual(failures, {
      'RowSpec many':
        "RowSpec 'many': its data has more than 2 rows. If it does end, raise the limit: @Where(data, { maxRows }).",
    });
    assert.equal(printed.replaceAll('\n', ', '), 'open a, open b, close b, open c, close a, open b, close b, close c');
  });
});
