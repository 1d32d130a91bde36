import { fileURLToPath } from 'node:url';
import { installRuntime, useGroupBinding, useLogWriter, useRunner } from '@specbean/core';
import { useTypeLookup } from '@specbean/mock';
import { storeResults } from '@specbean/report';
import {
  bind,
  declareSpec,
  isInJest,
  jestBinding,
  hookGroup,
  strictLookup,
  typeLookupOutside,
} from '@specbean/runners';

export * from './api/beans.js';
export * from './api/conditions.js';
export * from './api/configuration.js';
export * from './api/data.js';
export * from './api/mocks.js';
export * from './api/specs.js';

installRuntime();
useRunner(declareSpec);
useGroupBinding(hookGroup);
useLogWriter(storeResults);

// A project that keeps its own preset has only the transformer, which runs outside the sandbox.
if (isInJest()) {
  bind(jestBinding);
  useTypeLookup(strictLookup(typeLookupOutside(fileURLToPath(new URL('type-lookup.cjs', import.meta.url)))));
}
