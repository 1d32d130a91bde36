import assert from 'node:assert/strict';
import { Installation, manifest, tarball } from './installation.js';

export const pinned = (...names) => Object.fromEntries(names.map((name) => [name, manifest.devDependencies[name]]));
const NEST = [
  'common',
  'config',
  'core',
  'event-emitter',
  'jwt',
  'platform-express',
  'platform-fastify',
  'schedule',
  'typeorm',
];
const EXAMPLE = pinned(
  ...NEST.map((name) => `@nestjs/${name}`),
  'class-transformer',
  'class-validator',
  'sql.js',
  'typeorm',
  'reflect-metadata',
  'rxjs',
  'mocha',
  'supertest',
  '@types/supertest',
  '@types/node',
);
export const MOCHA = [
  'npx',
  'mocha',
  '--timeout=60000',
  '--require',
  'specbean/register',
  'test/**/*.spec.ts',
] as const;

export async function install(packages, specbean?: string): Promise<Installation> {
  const project = new Installation();
  project.copy('examples/tsconfig.json', 'tsconfig.json');
  return project.use({ specbean: specbean ?? `file:${await tarball()}`, ...packages });
}

/** Runs the Nest example as CommonJS and as ES modules, by default on the tarball. */
export async function runExample(specbean?: string): Promise<void> {
  const project = await install(EXAMPLE, specbean);
  project.copy('examples/nest');
  for (const type of ['commonjs', 'module']) {
    await project.succeeds('npm', 'pkg', 'set', `type=${type}`);
    assert.match(await project.succeeds(...MOCHA), /\b\d\d+ passing \(\w+\)\s*$/);
    assert.equal(await project.succeeds('npx', 'tsc'), '');
  }
}
