// The matrix points this at the runner in use.
export { describe, it } from 'node:test';
