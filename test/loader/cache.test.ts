import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { inCachedProject } from './cached-project.js';
import { FORMATS, mochaBin, root, tsconfig } from './project.js';

const FILES = {
  'tsconfig.json': tsconfig(),
  'src/size.ts': 'export const enum Size { Value = 1 }',
  'src/main.ts': `import { Size } from './size.js'; console.log(Size.Value);`,
};
const COLD = { output: '1', compilers: 1, stored: 1 };
const WARM = { output: '1', compilers: 0, stored: 0 };
const UNCACHED = { output: '1', compilers: 1, stored: 0 };

const service = (
  name,
  other,
) => `import { Injectable } from './injectable.js'; import { ${other} } from './${other}.js';
  @Injectable export class ${name} { constructor(readonly other: ${other}) {} }`;
const spec = (name, remark = '') => `import { Spec } from 'specbean'; import { ${name} } from '../src/${name}.js';
  @Spec class ${name}Spec { works() { expect: ${name}.name === '${name}'; } } // ${remark}`;
const APP = {
  'src/injectable.ts': 'export const Injectable = (_: unknown) => {};',
  'src/main.ts': `import './Top.js'; declare const module: { hot: boolean };`,
  'src/Base.ts': 'export class Base {}',
  'src/Left.ts': service('Left', 'Base'),
  'src/Right.ts': service('Right', 'Base'),
  'src/Top.ts': service('Top', 'Left'),
  ...Object.fromEntries(['Left', 'Right', 'Top'].map((name) => [`test/${name}.spec.ts`, spec(name)])),
};

describe("the loader's cache", () => {
  for (const [format, manifest] of Object.entries(FORMATS)) {
    const include = format === 'CommonJS' ? ['src'] : ['src', 'test'];

    it(`compiles only what an edit can reach, in ${format}, with a tsconfig for ${include.join(' and ')}`, () => {
      inCachedProject({ ...manifest, ...APP, 'tsconfig.json': tsconfig({}, { include }) }, ({ folder, run, write }) => {
        const flags = [mochaBin, '--require', join(root, 'dist/register.cjs'), '--reporter', 'dot'];
        const work = (tests = 3) => {
          const { output, compilers, stored } = run('test/*.spec.ts', { flags });
          assert.match(output, new RegExp(`${tests} passing`));
          return { compilers, stored };
        };
        assert.deepEqual(work(), { compilers: 1, stored: 8 });
        assert.deepEqual(work(), { compilers: 0, stored: 0 });
        write('test/Right.spec.ts', spec('Right', 'edited'));
        assert.deepEqual(work(), { compilers: 1, stored: 1 });
        write('test/Base.spec.ts', spec('Base'));
        assert.deepEqual(work(4), { compilers: 1, stored: 1 });
        write('src/Top.ts', `${service('Top', 'Left')} // edited`);
        assert.deepEqual(work(4), { compilers: 1, stored: 2 });
        fs.utimesSync(join(folder, 'src/Base.ts'), 1e9, 1e9);
        write('src/notes.txt', '');
        assert.deepEqual(work(4), { compilers: 0, stored: 0 });
      });
    });
  }

  it('loads neither compiler nor parser when it is warm', () => {
    const libraries = `process.on('exit', () => console.log(Object.keys(require.cache)
      .filter((file) => /node_modules.(typescript|oxc-parser|magic-string|@jridgewell|get-tsconfig)/.test(file)).length > 0));`;
    const files = { ...FILES, 'src/main.ts': `import { check } from 'specbean'; check(1 < 2); ${libraries}` };
    inCachedProject(files, ({ run }) => assert.deepEqual([run().output, run().output], ['true', 'false']));
  });

  it('starts over for a new build or version of specbean, and for a new TypeScript', () => {
    inCachedProject(FILES, ({ folder, run, write }) => {
      const copy = join(folder, 'node_modules/specbean');
      fs.rmSync(copy);
      fs.cpSync(join(root, 'dist'), join(copy, 'dist'), { recursive: true });
      const manifest = JSON.parse(fs.readFileSync(join(root, 'package.json'), 'utf8'));
      write('node_modules/specbean/package.json', manifest);
      const link = (name) => {
        fs.mkdirSync(join(folder, 'node_modules', name, '..'), { recursive: true });
        fs.symlinkSync(join(root, 'node_modules', name), join(folder, 'node_modules', name), 'junction');
      };
      for (const name of Object.keys(manifest.dependencies)) if (name !== 'typescript') link(name);
      for (const name of ['dist', 'lib']) link(`typescript/${name}`);
      const typescript = JSON.parse(fs.readFileSync(join(root, 'node_modules/typescript/package.json'), 'utf8'));
      write('node_modules/typescript/package.json', typescript);
      const rebuild = (from, to) => {
        for (const name of fs.readdirSync(join(copy, 'dist')).filter((each) => each.endsWith('.cjs'))) {
          const file = join(copy, 'dist', name);
          const code = fs.readFileSync(file, 'utf8');
          if (code.includes(from)) fs.writeFileSync(file, code.replace(from, to));
        }
      };
      assert.deepEqual([run(), run()], [COLD, WARM]);

      write('node_modules/typescript/package.json', { ...typescript, version: '7.1.99' });
      assert.deepEqual([run(), run()], [COLD, WARM]);

      rebuild('\\n//# sourceMappingURL=data:', ';console.log("same version")$&');
      assert.deepEqual(run(), { ...COLD, output: '1\nsame version' });

      write('node_modules/specbean/package.json', { ...manifest, version: '99.0.0' });
      rebuild('same version', 'next version');
      assert.deepEqual(run(), { ...COLD, output: '1\nnext version' });
    });
  });

  it('ignores an entry that is damaged, and mends it', () => {
    const damages = [
      ['code', (text) => text.replace('console.log(1', 'console.log(7'), COLD],
      ['code', (text) => text.slice(0, -200), COLD],
      ['code', () => '', COLD],
      ['program', (text) => text.slice(0, -10), UNCACHED],
      ['program', (text) => text.replace('size.ts', 'siZe.ts'), UNCACHED],
      ['tsconfig', (text) => text.replace('es2022', 'es2015'), WARM],
      ['bytecode', (text) => text.slice(0, 5000) + text.slice(5000).toUpperCase(), WARM],
      ['program', () => '\0\xff\n{\n', UNCACHED],
    ] as const;
    inCachedProject(FILES, ({ cache, run }) => {
      run();
      for (const [kind, damage, expected] of damages) {
        const entries = fs.readdirSync(cache).flatMap((name) => (name.startsWith(kind) ? join(cache, name) : []));
        const file = entries.find(
          (each) => damage(fs.readFileSync(each, 'latin1')) !== fs.readFileSync(each, 'latin1'),
        );
        const damaged = damage(fs.readFileSync(file, 'latin1'));
        fs.writeFileSync(file, damaged, 'latin1');
        assert.deepEqual([run(), run()], [expected, WARM], String(damage));
        assert.ok(fs.readFileSync(file, 'latin1') !== damaged, String(damage));
      }
    });
  });

  it('is read from a folder that cannot be written, and is not trusted there after an edit', function () {
    if (process.platform === 'win32') this.skip();
    // Permissions do not bind root, so the run is nobody's. It fails if it could write all the same.
    const guest = `if (process.getuid() === 0) { process.setgid(65534); process.setuid(65534); }
      require('node:assert').throws(() => require('node:fs').writeFileSync(process.env.LOCKED + '/probe', ''), /EACCES/);`;
    inCachedProject({ ...FILES, 'guest.cjs': guest }, ({ folder, cache, run, write }) => {
      const runIn = (locked) => {
        const all = [locked, ...(locked === cache ? fs.readdirSync(cache).map((name) => join(cache, name)) : [])];
        for (const path of all) fs.chmodSync(path, 0o555);
        try {
          const flags = ['--require', './guest.cjs', '--require', 'specbean/register'];
          return run('src/main.ts', { flags, env: { LOCKED: locked } });
        } finally {
          for (const path of all) fs.chmodSync(path, 0o755);
        }
      };
      fs.chmodSync(folder, 0o755);
      assert.deepEqual(runIn(join(folder, 'node_modules')), UNCACHED);
      assert.deepEqual([run(), runIn(cache)], [COLD, WARM]);
      write('src/size.ts', 'export const enum Size { Value = 2 }');
      assert.deepEqual(runIn(cache), { ...UNCACHED, output: '2' });
    });
  });

  it('is shared by processes that run at once', () => {
    const names = Array.from({ length: 20 }, (_, index) => `part${index}`);
    const files = {
      ...FILES,
      ...Object.fromEntries(names.map((name) => [`src/${name}.ts`, FILES['src/main.ts']])),
      'src/main.ts': names.map((name) => `import './${name}.js';`).join(''),
      'src/backwards.ts': names
        .toReversed()
        .map((name) => `import './${name}.js';`)
        .join(''),
      'together.cjs': `for (const main of ['src/main.ts', 'src/backwards.ts', 'src/main.ts']) {
        require('node:child_process').execFile(process.execPath, ['--require', 'specbean/register', main],
          (error, output) => console.log(error ?? output.replaceAll('\\n', '')));
      }`,
    };
    inCachedProject(files, ({ run, write }) => {
      for (const value of ['1', '2']) {
        write('src/size.ts', `export const enum Size { Value = ${value} }`);
        assert.deepEqual(run('together.cjs', { flags: [] }).output.split('\n'), Array(3).fill(value.repeat(20)));
        const { output, stored } = run();
        assert.deepEqual([output.replaceAll('\n', ''), stored], [value.repeat(20), 0]);
      }
      assert.equal(run().compilers, 0);
    });
  });

  it('serves each run of mocha --watch what is then on disk', () => {
    const files = {
      ...FILES,
      'a.spec.ts': `import { Size } from './src/size.js'; it('sees', () => console.log('size', Size.Value));`,
      'watch.cjs': `const args = ${JSON.stringify([mochaBin, '--require', join(root, 'dist/register.cjs')])};
        const mocha = require('node:child_process').spawn(process.execPath, [...args, '--watch', '--extension', 'ts', 'a.spec.ts']);
        const sizes = [];
        const edit = () => require('node:fs').writeFileSync('src/size.ts', 'export const enum Size { Value = 2 }');
        // Mocha does not tell when its watcher is ready, so the edit is made until it is noticed.
        let editing;
        const giveUp = setTimeout(() => mocha.kill(), 40000);
        require('node:readline').createInterface({ input: mocha.stdout }).on('line', (line) => {
          const size = /size (\\d)/.exec(line)?.[1];
          if (size && sizes.push(size) === 1) editing = setInterval(edit, 500);
          else if (size) mocha.kill();
        });
        mocha.on('exit', () => (clearInterval(editing), clearTimeout(giveUp), console.log(sizes.slice(0, 2).join())));`,
    };
    inCachedProject(files, ({ run }) => assert.equal(run('watch.cjs', { flags: [] }).output, '1,2'));
  });

  it('is turned off, or moved, by SPECBEAN_CACHE', () => {
    inCachedProject(FILES, ({ folder, cache, run }) => {
      const runWith = (SPECBEAN_CACHE) => run('src/main.ts', { env: { SPECBEAN_CACHE } });
      assert.deepEqual([runWith('off'), runWith('off')], [UNCACHED, UNCACHED]);
      assert.deepEqual([runWith('kept/here'), runWith('kept/here')], [UNCACHED, WARM]);
      assert.ok(fs.readdirSync(join(folder, 'kept/here/compiler')).some((name) => name.startsWith('code-')));
      assert.equal(fs.existsSync(cache), false);
      assert.deepEqual([run(), runWith('off')], [COLD, UNCACHED]);
    });
  });

  it('does not grow with edits, and drops what is old or beyond its size, but no file of another', () => {
    inCachedProject(FILES, ({ cache, run, write }) => {
      const bytes = () => fs.readdirSync(cache).reduce((sum, name) => sum + fs.statSync(join(cache, name)).size, 0);
      const leave = (name, megabytes, days) => {
        const time = Date.now() / 1000 - days * 86_400;
        fs.writeFileSync(join(cache, name), '');
        fs.truncateSync(join(cache, name), megabytes * 2 ** 20);
        fs.utimesSync(join(cache, name), time, time);
        return name;
      };
      const edit = (value) => {
        write('src/size.ts', `export const enum Size { Value = ${value} }`);
        assert.equal(run().output, String(value));
      };
      run();
      run();
      const atFirst = bytes();
      for (const value of [2, 3]) edit(value);
      assert.ok(bytes() < atFirst + 2000);

      const entry = (digit) => `code-${digit.repeat(22)}`;
      const left = () => fs.readdirSync(cache).filter((name) => /(.)\1{21}|notes/.test(name));
      leave(entry('a'), 0, 31);
      const kept = [leave(entry('b'), 200, 1), leave('notes', 0, 99)];
      edit(4);
      assert.deepEqual(left(), kept);
      leave(entry('c'), 100, 2);
      edit(5);
      assert.deepEqual(left(), kept);
    });
  });
});
