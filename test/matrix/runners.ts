import type { Installation, Packages } from './installation.js';

/** One way to run specs, set up as the manual says. */
export interface Runner {
  readonly name: string;
  readonly kind: 'mocha' | 'vitest' | 'jest' | 'node:test';
  readonly packages?: Packages;
  /** The files that configure it. */
  files?(project: Installation): Record<string, unknown>;
  /** The arguments of `node`. */
  command(project: Installation): string[];
}

const PATIENCE = 60_000;
const JEST = [
  'node_modules/jest/bin/jest.js',
  '--cacheDirectory=node_modules/.cache/jest',
  `--testTimeout=${PATIENCE}`,
];
const PRESET = { preset: 'specbean/jest' };

export const MOCHA: Runner = {
  name: 'mocha',
  kind: 'mocha',
  command: () => ['node_modules/mocha/bin/mocha.js', '--require=specbean/register', `--timeout=${PATIENCE}`],
};

export const mocha = (major: string): Runner => ({ ...MOCHA, name: `mocha ${major}`, packages: { mocha: major } });

export const VITEST: Runner = {
  name: 'vitest',
  kind: 'vitest',
  files: () => ({
    'vitest.config.mjs': `import { specbean } from 'specbean/vitest';\nexport default { plugins: [specbean()] };`,
  }),
  command: () => ['node_modules/vitest/vitest.mjs', 'run', `--testTimeout=${PATIENCE}`],
};

export const NODE_TEST: Runner = {
  name: 'node:test',
  kind: 'node:test',
  command: () => ['--require', 'specbean/node-test', '--test'],
};

export const JEST_ALONE: Runner = {
  name: 'jest',
  kind: 'jest',
  files: () => ({ 'jest.config.json': PRESET }),
  command: () => JEST,
};

/** A project of ES modules has jest run them as such. */
function jestWith(name: string, packages: Packages, wrapped?: (isModule: boolean) => unknown): Runner {
  return {
    name,
    kind: 'jest',
    packages,
    files: ({ type }) => ({
      'jest.config.json': {
        ...PRESET,
        // Among ES modules, jest runs CommonJS ones out of order.
        ...(type === 'module' && { extensionsToTreatAsEsm: ['.ts'], setupFiles: ['reflect-metadata'] }),
        transform: wrapped && { '\\.ts$': ['specbean/jest', { wrap: wrapped(type === 'module') }] },
      },
    }),
    command: ({ type }) => (type === 'module' ? ['--experimental-vm-modules', ...JEST] : JEST),
  };
}

export const JEST_NATIVE = jestWith('jest with native ES modules', {});

export const TS_JEST = jestWith('jest with ts-jest', { 'ts-jest': '29' }, (useESM) => ['ts-jest', { useESM }]);

export const SWC_JEST = jestWith('jest with @swc/jest', { '@swc/core': '1', '@swc/jest': '0.2' }, () => [
  '@swc/jest',
  {
    jsc: {
      target: 'es2022',
      parser: { syntax: 'typescript', decorators: true },
      transform: { legacyDecorator: true, decoratorMetadata: true },
    },
  },
]);
