export { combine, pipes, rows } from './combinators.js';
export { Rollup, Unroll, Where, type WhereOptions } from './directives.js';
export type { Provider } from './provider.js';
export { table } from './table.js';
