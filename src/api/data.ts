export { Rollup, Unroll, Where, combine, pipes, rows, table, type Provider, type WhereOptions } from '@specbean/core';
