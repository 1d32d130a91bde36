import { errorAt, type TestGroup } from '@specbean/core';
import { boundRunner, type Binding } from '../binding.js';
import { jestGroup } from './jest.js';
import { mochaGroup } from './mocha.js';
import { nodeTestGroup } from './node-test.js';
import { vitestGroup } from './vitest.js';

const BY_RUNNER: Record<Binding['name'], (group: TestGroup, binding: Binding) => void> = {
  mocha: mochaGroup,
  vitest: vitestGroup,
  jest: jestGroup,
  'node:test': nodeTestGroup,
};

/** Adds the hooks that make an iteration of each test in the block that is being declared. */
export function hookGroup(group: TestGroup): void {
  const binding = boundRunner((cause) => errorAt(group.site, `${group.name}: ${cause}`));
  BY_RUNNER[binding.name](group, binding);
}
