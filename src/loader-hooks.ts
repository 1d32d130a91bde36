// Node 20 runs the hooks for `import` in a thread of their own, which loads this file by its path.
export { load, resolve } from '@specbean/compiler';
