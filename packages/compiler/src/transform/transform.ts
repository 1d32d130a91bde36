import type { Source } from '../source-error.js';

export interface Transformed {
  readonly code: string;
  readonly map: string;
}

export function transform(_source: Source): Transformed | undefined {
  return undefined;
}
