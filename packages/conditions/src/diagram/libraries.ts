import type * as Diff from 'diff';
import { requireDependency } from '../dependencies.js';

// Only a failure needs these, so a run that passes does not wait for them to load.

export function diffLibrary(): typeof Diff {
  return requireDependency('diff') as typeof Diff;
}

let stringWidth: ((text: string) => number) | undefined;

/** How many columns of a terminal the text takes. */
export function widthOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  return (stringWidth ??= requireDependency('string-width') as (text: string) => number)(text);
}
