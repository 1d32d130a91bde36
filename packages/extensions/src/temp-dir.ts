import { chmodSync, lstatSync, mkdirSync, mkdtempSync, readdirSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { defineDirective, type Directive, type FieldModel, type Invocation } from '@specbean/core';
import { ArgumentCheck, TEXT } from './arguments.js';
import { summaryOf } from './failures.js';
import { perRun } from './per-run.js';

export interface TempDirOptions {
  /** When to remove the folder; `'always'` by default. The path of one that is kept is printed. */
  readonly cleanup?: 'always' | 'onSuccess' | 'never';
  /** Where to make it, in place of the system's temporary folder. */
  readonly baseDir?: string;
}

type Args = [options?: TempDirOptions];

const CLEANUP = {
  wanted: "'always', 'onSuccess' or 'never'",
  accepts: (value: unknown) => value === 'always' || value === 'onSuccess' || value === 'never',
};

/** Fills the field with the path of a new, empty folder, for one iteration, or for the spec if it is `@Shared`. */
export const TempDir: Directive<Args> = defineDirective<Args>({
  name: 'TempDir',
  visitField(field, ...args) {
    new ArgumentCheck(field, 'TempDir').options<TempDirOptions>(args, [], { cleanup: CLEANUP, baseDir: TEXT });
    (field.shared ? forSpec : forIteration)(field, args[0] ?? {});
  },
});

function forIteration(field: FieldModel, options: TempDirOptions): void {
  field.spec.intercept('initializer', async (invocation) => {
    const path = open(invocation, field, options, () => invocation.failed);
    await invocation.proceed();
    fill(field, invocation.instance, path);
  });
}

function forSpec(field: FieldModel, options: TempDirOptions): void {
  const runOf = perRun(() => ({ failed: false }));
  field.spec.intercept('sharedInitializer', async (invocation) => {
    const path = open(invocation, field, options, () => invocation.failed || runOf(invocation).failed);
    // Also beforehand, so that the initialisers of other shared fields can use it.
    field.write(invocation.instance, path);
    await invocation.proceed();
    fill(field, invocation.instance, path);
  });
  if (options.cleanup !== 'onSuccess') return;
  field.spec.intercept('iteration', (invocation) => {
    invocation.defer(() => (runOf(invocation).failed ||= invocation.failed));
    return invocation.proceed();
  });
}

/** What is removed is the path made here, whatever the field holds by then. */
function open(invocation: Invocation, field: FieldModel, options: TempDirOptions, failed: () => boolean): string {
  const { cleanup = 'always', baseDir = tmpdir() } = options;
  const path = onDisk(field, `make a folder in ${baseDir}`, () => {
    mkdirSync(baseDir, { recursive: true });
    return mkdtempSync(join(realpathSync(baseDir), 'specbean-'));
  });
  invocation.defer(() => {
    if (cleanup === 'never' || (cleanup === 'onSuccess' && failed())) {
      console.warn(`${field.spec.name}.${field.name}: @TempDir kept ${path}`);
    } else {
      onDisk(field, `remove ${path}`, () => remove(path));
    }
  });
  return path;
}

function fill(field: FieldModel, instance: object, path: string): void {
  const value = field.read(instance);
  if (value !== undefined && value !== path)
    throw field.error('@TempDir fills the field itself. Remove its initialiser.');
  field.write(instance, path);
}

function remove(path: string): void {
  unlock(path);
  rmSync(path, { recursive: true, force: true, maxRetries: 3 });
}

/** A read-only folder cannot be emptied. Like `rmSync`, this follows no link. */
function unlock(path: string): void {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return;
  if ((stats.mode & 0o700) !== 0o700) chmodSync(path, 0o700);
  for (const entry of readdirSync(path, { withFileTypes: true })) {
    if (entry.isDirectory()) unlock(join(path, entry.name));
  }
}

function onDisk<T>(field: FieldModel, what: string, work: () => T): T {
  try {
    return work();
  } catch (cause) {
    throw field.error(`@TempDir could not ${what}. ${summaryOf(cause)}`, { cause });
  }
}
