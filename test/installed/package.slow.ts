// These install from the registry, so `npm test` leaves them out and .ci/run adds them.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { root } from '../loader/project.js';

const { devDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const pinned = (...names) => names.map((name) => `${name}@${devDependencies[name]}`);
const NEST = pinned(
  'mocha',
  '@nestjs/common',
  '@nestjs/config',
  '@nestjs/core',
  '@nestjs/event-emitter',
  '@nestjs/jwt',
  '@nestjs/platform-express',
  '@nestjs/platform-fastify',
  '@nestjs/schedule',
  '@nestjs/typeorm',
  'class-transformer',
  'class-validator',
  'sql.js',
  'typeorm',
  'reflect-metadata',
  'rxjs',
  'supertest',
  '@types/supertest',
  '@types/node',
);
const MOCHA = ['mocha', '--no-color', '--require', 'specbean/register', 'test/**/*.spec.ts'];

function sh(cwd, command, ...args) {
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local)/i.test(name)),
  );
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, env, encoding: 'utf8', timeout: 400_000 });
  return { status, stdout, output: stdout + stderr };
}

function succeeds(cwd, command, ...args) {
  const { status, stdout, output } = sh(cwd, command, ...args);
  assert.equal(status, 0, output);
  return stdout;
}

describe('the installed package', function () {
  this.timeout(600_000);
  let scratch;
  let tarball;

  function install(name, ...packages) {
    const folder = join(scratch, name);
    mkdirSync(join(folder, 'test'), { recursive: true });
    cpSync(join(root, 'examples/tsconfig.json'), join(folder, 'tsconfig.json'));
    writeFileSync(join(folder, 'package.json'), '{}');
    succeeds(folder, 'npm', 'install', '--prefer-offline', '--save-dev', ...packages);
    return folder;
  }

  before(() => {
    scratch = mkdtempSync(join(tmpdir(), 'specbean-installed-'));
    tarball = join(
      scratch,
      succeeds(root, 'npm', 'pack', '--silent', '--ignore-scripts', '--pack-destination', scratch)
        .trim()
        .split('\n')
        .at(-1),
    );
  });
  after(() => rmSync(scratch, { recursive: true, force: true }));

  for (const source of ['a tarball', 'a git URL']) {
    it(`runs the Nest example from ${source}, as CommonJS and as ES modules`, () => {
      const specbean = source === 'a tarball' ? tarball : `git+${pathToFileURL(root).href}`;
      const folder = install(source, specbean, ...NEST);
      cpSync(join(root, 'examples/nest'), folder, { recursive: true });
      for (const type of ['commonjs', 'module']) {
        succeeds(folder, 'npm', 'pkg', 'set', `type=${type}`);
        assert.match(succeeds(folder, 'npx', ...MOCHA), /\b38 passing/);
        assert.equal(succeeds(folder, 'npx', 'tsc'), '');
      }
    });
  }

  it("runs the README's first spec after the README's install command", () => {
    const readme = readFileSync(join(root, 'README.md'), 'utf8');
    const packages = /^npm install --save-dev specbean (.*)$/m.exec(readme)[1].split(' ');
    const folder = install('readme', tarball, ...packages, ...pinned('@nestjs/common', '@nestjs/core'));
    writeFileSync(join(folder, 'test/checkout.spec.ts'), /```ts\n([^]*?)```/.exec(readme)[1]);
    assert.match(succeeds(folder, 'npx', ...MOCHA), /\b1 passing/);
  });

  it('needs no container, and names the package of one that a spec asks for', () => {
    const folder = install('bare', tarball, ...pinned('mocha'));
    const source = `
      import { Context, Feature, Spec } from 'specbean';
      import { nest } from 'specbean/nest';
      import { tsyringe } from 'specbean/tsyringe';
      @Spec class PlainSpec { @Feature works() {} }
      @Spec @Context(nest({ providers: [] })) class NestSpec { @Feature works() {} }
      @Spec @Context(tsyringe()) class TsyringeSpec { @Feature works() {} }`;
    writeFileSync(join(folder, 'test/bare.spec.ts'), source);
    const { tests } = JSON.parse(sh(folder, 'npx', ...MOCHA, '-R', 'json').stdout);
    assert.deepEqual(
      tests.map(({ err }) => err.message),
      [
        undefined,
        'NestSpec: nest({ providers }) failed to boot: The package @nestjs/core is not installed. Run: npm install @nestjs/core',
        'TsyringeSpec: tsyringe() failed to boot: The package tsyringe is not installed. Run: npm install tsyringe',
      ],
    );
  });
});
