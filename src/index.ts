export * from './api/conditions.js';
export * from './api/mocks.js';
