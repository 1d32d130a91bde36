import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FORMATS, assertPasses, inProject, root, tsconfig } from '../loader/project.js';

const fixtures = join(root, 'test/mocks/declared');
const CACHE = 'node_modules/.cache/specbean/compiler';
const REGISTER = ['--require', 'specbean/register'];

describe('stubs under specbean/register', () => {
  for (const [format, manifest] of Object.entries(FORMATS)) {
    it(`answer by declared type in ${format}, from the compiler and then from the cache`, () => {
      const files = readdirSync(fixtures).map((name) => [name, readFileSync(join(fixtures, name))]);
      const config = tsconfig({ strict: false, types: ['node'], lib: ['esnext'] });
      inProject({ ...manifest, ...Object.fromEntries(files), 'tsconfig.json': config }, ({ folder, mocha }) => {
        for (const name of ['rxjs', 'inversify', '@types', '@nestjs/platform-express']) {
          symlinkSync(join(root, 'node_modules', name), join(folder, 'node_modules', name), 'junction');
        }
        const logs = ['cold', 'warm'].map(() => {
          const { status, output } = mocha('--reporter', 'dot', '--timeout', '40000', '*.spec.ts');
          assert.match(output, /^[\s.․]*36 passing \(\w+\)\s*$/);
          assert.equal(status, 0);
          return readFileSync(logOf(folder), 'utf8');
        });
        assert.equal(logs[1], logs[0]);
      });
    });
  }

  it('take none of the time limit for asking the compiler', () => {
    const spec = `import { Feature, Spec, Stub, Timeout } from 'specbean';
      const children = require('node:child_process');
      const { spawn } = children;
      let compilers = 0;
      children.spawn = (...args) => {
        compilers++;
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1200);
        return spawn(...args);
      };
      @Spec class SlowSpec {
        @Timeout(1000) @Feature async works() {
          compilers = 0;
          const size = Stub<{ size(): number }>().size();
          await new Promise((resolve) => setTimeout(resolve, 10));
          require('node:assert').deepStrictEqual([size, compilers], [0, 1]);
        }
      }`;
    assertPasses({ 'tsconfig.json': tsconfig(), 'a.spec.ts': spec });
  });

  it("find the declarations of a package's class beside its code, in its entry point, or in @types", () => {
    const code = 'exports.Client = class Client { get() {} };';
    const declared = (type) => `export declare class Client { get(): ${type} }`;
    const files = {
      'node_modules/beside/index.js': code,
      'node_modules/beside/index.d.ts': declared('string'),
      'node_modules/entry/package.json': { main: 'lib/client.js', types: 'types/index.d.ts' },
      'node_modules/entry/lib/client.js': code,
      'node_modules/entry/types/index.d.ts': "export { Client } from './client';",
      'node_modules/entry/types/client.d.ts': declared('number'),
      'node_modules/apart/index.js': code,
      'node_modules/@types/apart/index.d.ts': declared('boolean'),
      'node_modules/untyped/index.js': code,
      'main.ts': `import { Stub } from 'specbean';
        const names = ['beside', 'entry', 'apart', 'untyped'];
        console.log(names.map((name) => Stub<any>(require(name).Client).get()));`,
    };
    const { output } = inProject(files, ({ node }) => node(...REGISTER, 'main.ts'));
    assert.equal(output, "[ '', 0, false, Stub(Client.get()) ]\n");
  });
});

describe('the cache of declared types', () => {
  const FILES = {
    'tsconfig.json': tsconfig({}, { include: ['src'] }),
    'src/result.ts': 'export type Result = string;',
    'src/repo.ts': "import type { Result } from './result'; export interface Repo { get(): Result; size(): Size }",
    'src/main.ts': `import { Stub } from 'specbean';
      import type { Repo } from './repo';
      const children = require('node:child_process');
      const { spawn } = children;
      let compilers = 0;
      children.spawn = (...args) => (compilers++, spawn(...args));
      require('node:module').syncBuiltinESMExports();
      const repo = Stub<Repo>();
      console.log([repo.get(), repo.size()], compilers);`,
  };
  const COLD = "[ '', Stub(stub.size()) ] 1\n";
  const WARM = "[ '', Stub(stub.size()) ] 0\n";
  const using = (use, files = {}) =>
    inProject({ ...FILES, ...files }, ({ folder, node }) => {
      const run = (file = 'src/main.ts') => node(...REGISTER, file).output;
      use({ folder, run, write: (name, text) => writeFileSync(join(folder, name), text) });
    });

  it('spares a warm run the compiler, and notices an edit of an import, a new file and a new option', () => {
    using(({ run, write }) => {
      assert.deepEqual([run(), run()], [COLD, WARM]);
      write('src/result.ts', 'export type Result = number;');
      assert.equal(run(), '[ 0, Stub(stub.size()) ] 1\n');
      write('src/globals.d.ts', 'type Size = boolean;');
      assert.deepEqual([run(), run()], ['[ 0, false ] 1\n', '[ 0, false ] 0\n']);
      write('tsconfig.json', JSON.stringify(tsconfig({}, { files: ['src/main.ts'] })));
      assert.equal(run(), '[ 0, Stub(stub.size()) ] 1\n');
    });
  });

  it('notices an edit while the process lives, as in a watch mode', () => {
    const main = `import { Stub } from 'specbean';
      import type { Repo } from './repo';
      const answer = () => Stub<Repo>().get();
      const before = answer();
      require('node:fs').writeFileSync('src/result.ts', 'export type Result = number;');
      setTimeout(() => console.log([before, answer()]), 200);`;
    using(({ run }) => assert.equal(run(), "[ '', 0 ]\n"), { 'src/main.ts': main });
  });

  it('ignores an entry that is altered or torn, and mends it', () => {
    using(({ folder, run }) => {
      run();
      const log = logOf(folder);
      for (const damage of [(text) => text.replace('"string"', '"number"'), (text) => text.slice(0, -20)]) {
        writeFileSync(log, damage(readFileSync(log, 'utf8')));
        assert.deepEqual([run(), run()], [COLD, WARM]);
      }
    });
  });

  it('does without a folder that cannot be written', () => {
    // Permissions do not bind root, so a file is in the folder's place, and then a folder in the file's.
    using(({ folder, run, write }) => {
      run();
      const log = logOf(folder);
      rmSync(log);
      mkdirSync(log);
      assert.equal(run(), COLD);
      rmSync(join(folder, CACHE), { recursive: true });
      write(CACHE, '');
      assert.equal(run(), COLD);
    });
  });

  it('is shared by processes that run at once', () => {
    const together = `const { execFile } = require('node:child_process');
      for (const _ of [1, 2, 3]) {
        execFile(process.execPath, [...${JSON.stringify(REGISTER)}, 'src/main.ts'], (error, output) => {
          console.log(error ?? output.slice(0, -3));
        });
      }`;
    using(({ run }) => assert.deepEqual([run('together.js'), run()], ["[ '', Stub(stub.size()) ]\n".repeat(3), WARM]), {
      'together.js': together,
    });
  });

  it('warns and falls back if the compiler cannot start', () => {
    const main = FILES['src/main.ts'].replace('(compilers++, spawn(...args))', "{ throw new Error('no process'); }");
    using(
      ({ run }) =>
        assert.deepEqual(
          run()
            .replace(/\(node:\d+\) /, '')
            .split('\n')
            .slice(0, 2),
          [
            '[ Stub(stub.get()), Stub(stub.size()) ] 0',
            'Warning: specbean could not look up declared types in tsconfig.json, so stubs answer by decorator ' +
              'metadata or with dummies: no process',
          ],
        ),
      { 'src/main.ts': main },
    );
  });
});

function logOf(folder) {
  return join(
    folder,
    CACHE,
    readdirSync(join(folder, CACHE)).find((name) => name.startsWith('types-')),
  );
}
