import { DEFAULT_PATTERN } from './data/names.js';

export interface Settings {
  readonly maxRows: number;
  readonly unrollPattern: string;
}

export function settings(): Settings {
  return { maxRows: 1_000_000, unrollPattern: DEFAULT_PATTERN };
}
