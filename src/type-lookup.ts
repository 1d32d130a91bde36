// Under jest, specbean loads this by its path, outside the sandbox.
export { typeLookupIn } from '@specbean/compiler';
