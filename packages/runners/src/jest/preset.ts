import { join } from 'node:path';
import { esOnlyPackages } from './es-modules.js';
import { requireOfJest } from './packages.js';

export interface JestPreset {
  readonly transform: Record<string, string | [string, Record<string, unknown>]>;
  readonly transformIgnorePatterns: string[];
  readonly resolver: string;
  readonly runner: string;
  readonly setupFiles: string[];
}

/** @param folder holds the built entry points. */
export function jestPreset(folder: string): JestPreset {
  const transformer = join(folder, 'jest.cjs');
  // Jest cannot require these, Nest 12 and inversify 8 among them, so the transformer converts them.
  const converted = esOnlyPackages(process.cwd(), folder).map((name) => name.replaceAll('.', '\\.'));
  return {
    transform: {
      '\\.[cm]?tsx?$': transformer,
      '/node_modules/.+\\.m?js$': transformer,
      '\\.m?jsx?$': [
        join(folder, 'jest-javascript.cjs'),
        { babel: requireOfJest()?.resolve('babel-jest') ?? 'babel-jest' },
      ],
    },
    transformIgnorePatterns: [`/node_modules/(?!(?:.*/node_modules/)?(?:${converted.join('|')})/)`, '\\.pnp\\.[^/]+$'],
    resolver: join(folder, 'jest-resolver.cjs'),
    runner: join(folder, 'jest-runner.cjs'),
    setupFiles: [join(folder, 'jest-setup.cjs')],
  };
}
