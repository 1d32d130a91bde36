import { installRuntime, useGroupBinding, useLogWriter, useRunner } from '@specbean/core';
import { storeResults } from '@specbean/report';
import { mochaGroup, mochaRunner } from '@specbean/runners';

export * from './api/beans.js';
export * from './api/conditions.js';
export * from './api/configuration.js';
export * from './api/data.js';
export * from './api/mocks.js';
export * from './api/specs.js';

installRuntime();
useRunner(mochaRunner);
useGroupBinding(mochaGroup);
useLogWriter(storeResults);
