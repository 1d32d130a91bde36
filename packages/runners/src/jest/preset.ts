import { join } from 'node:path';

export interface JestPreset {
  readonly transform: Record<string, string>;
  readonly transformIgnorePatterns: string[];
  readonly moduleFileExtensions: string[];
  readonly resolver: string;
  readonly runner: string;
  readonly setupFilesAfterEnv: string[];
}

/** The containers that come as ES modules only. Jest cannot require those, so the transformer converts them. */
const ES_MODULES = '(?:@nestjs|@inversifyjs|inversify|@standard-schema)';

/** @param folder holds the built entry points. */
export function jestPreset(folder: string): JestPreset {
  const transformer = join(folder, 'jest.cjs');
  return {
    // JavaScript stays with jest's default.
    transform: {
      '\\.[cm]?tsx?$': transformer,
      '/node_modules/.+\\.m?js$': transformer,
      '\\.jsx?$': 'babel-jest',
    },
    transformIgnorePatterns: [`/node_modules/(?!(?:.*/node_modules/)?${ES_MODULES}/)`, '\\.pnp\\.[^/]+$'],
    moduleFileExtensions: ['js', 'mjs', 'cjs', 'jsx', 'ts', 'mts', 'cts', 'tsx', 'json', 'node'],
    resolver: join(folder, 'jest-resolver.cjs'),
    runner: join(folder, 'jest-runner.cjs'),
    setupFilesAfterEnv: [join(folder, 'jest-setup.cjs')],
  };
}
