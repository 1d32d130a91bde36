// These install from the registry, so `npm test` leaves them out and .ci/run adds them.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../loader/project.js';
import { MOCHA, install, pinned, runExample } from './example.js';
import { type Installation, succeeds, tarball } from './installation.js';

describe('the packed package', function () {
  this.timeout(600_000);
  const tool = async (name, ...args) => succeeds(root, join(root, 'node_modules/.bin', name), ...args, await tarball());

  it('is clean for publint', async () => assert.match(await tool('publint', 'run', '--strict'), /All good!/));

  it('has types that resolve in every way', async () => assert.match(await tool('attw'), /No problems found/));

  it('runs the Nest example, as CommonJS and as ES modules', () => runExample());

  it("runs the README's first spec after the README's install command", async () => {
    const readme = readFileSync(join(root, 'README.md'), 'utf8');
    const names = /^npm install --save-dev specbean (.*)$/m.exec(readme)[1].split(' ');
    const project = await install(pinned(...names, '@nestjs/common', '@nestjs/core'));
    project.write({ 'test/checkout.spec.ts': /```ts\n([^]*?)```/.exec(readme)[1] });
    assert.match(await project.succeeds(...MOCHA), /\b1 passing/);
  });

  describe('with nothing but mocha', () => {
    let project: Installation;
    before(async () => (project = await install(pinned('mocha'))));

    it('has no install script, nor has anything that it depends on', () => {
      const { scripts } = JSON.parse(project.read('node_modules/specbean/package.json'));
      assert.deepEqual(
        Object.keys(scripts).filter((name) => name.endsWith('install')),
        [],
      );
      const installed = Object.entries<any>(JSON.parse(project.read('package-lock.json')).packages);
      assert.ok(installed.some(([path]) => path === 'node_modules/specbean'));
      assert.deepEqual(
        installed.filter(([, { hasInstallScript }]) => hasInstallScript),
        [],
      );
    });

    it('needs no container, and names the package of one that a spec asks for', async () => {
      const source = `
        import { Context, Feature, Spec } from 'specbean';
        import { nest } from 'specbean/nest';
        import { tsyringe } from 'specbean/tsyringe';
        @Spec class PlainSpec { @Feature works() {} }
        @Spec @Context(nest({ providers: [] })) class NestSpec { @Feature works() {} }
        @Spec @Context(tsyringe()) class TsyringeSpec { @Feature works() {} }`;
      project.write({ 'test/bare.spec.ts': source });
      const { tests } = JSON.parse((await project.run(...MOCHA, '-R', 'json')).stdout);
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
});
