import { createRequire } from 'node:module';
import type * as Diff from 'diff';

// Only a failure needs these, so a run that passes does not wait for them to load.

export function diffLibrary(): typeof Diff {
  return createRequire(import.meta.url)('diff') as typeof Diff;
}

let stringWidth: ((text: string) => number) | undefined;

/** How many columns of a terminal the text takes. */
export function widthOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  return (stringWidth ??= createRequire(import.meta.url)('string-width') as (text: string) => number)(text);
}
