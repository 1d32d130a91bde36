import { fileURLToPath } from 'node:url';
import { jestPreset, type JestPreset } from '@specbean/runners';

export const { transform, transformIgnorePatterns, resolver, runner, setupFiles }: JestPreset = jestPreset(
  fileURLToPath(new URL('.', import.meta.url)),
);
