import { mkdirSync, readFileSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { requireDependency } from '@specbean/conditions';
import { asError } from '../failures.js';
import { SpecError } from '../model/spec-error.js';
import type { Shape } from '../shape.js';

/** Whoever reads the file meanwhile finds the whole of the old text, or of the new. */
export function writeAtomically(file: string, text: string): void {
  // Loaded late, as most runs write nothing.
  const { sync } = requireDependency('write-file-atomic') as {
    sync: (file: string, text: string) => void;
  };
  try {
    mkdirSync(dirname(file), { recursive: true });
    sync(file, text);
  } catch (cause) {
    throw new SpecError(`${relative(process.cwd(), file)} cannot be written: ${asError(cause).message}`, { cause });
  }
}

/** Reads version 1 of one of our JSON formats, or throws why it cannot. */
export function readStored(file: string, format: string, expected: Shape): unknown {
  const refuse = (cause: string): Error => new SpecError(`${relative(process.cwd(), file)} cannot be read: ${cause}`);
  let stored: { format?: unknown; version?: unknown } | null;
  try {
    stored = JSON.parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, '')) as typeof stored;
  } catch (cause) {
    throw refuse(cause instanceof SyntaxError ? 'it is not JSON.' : `${asError(cause).message}.`);
  }
  if (stored?.format !== format) throw refuse(`its format is not '${format}'.`);
  if (stored.version !== 1) {
    throw refuse(`it has version ${JSON.stringify(stored.version)}, and this release of specbean knows only 1.`);
  }
  const [fault] = expected(stored, '');
  if (fault) throw refuse(fault);
  return stored;
}
