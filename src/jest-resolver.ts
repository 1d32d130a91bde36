// The jest preset names this file by its path.
export { resolveForJest as sync } from '@specbean/runners';
