import { asError } from '../failures.js';
import { Watchdog } from '../lifecycle/watchdog.js';
import { SpecError } from '../model/spec-error.js';
import type { SpecNode } from '../model/spec.js';
import { onRunEnd } from '../run-end.js';
import { settings } from '../settings.js';
import type { ListedExtension } from './resolution.js';

let started: Promise<void> | undefined;

export function visitGlobally(spec: SpecNode, extensions: readonly ListedExtension[]): void {
  for (const { title, extension, settings: given } of extensions) {
    try {
      const result: unknown = extension.visitSpec?.(spec, given);
      if (typeof (result as Promise<unknown> | undefined)?.then !== 'function') continue;
      // The spec fails below, whatever comes of it.
      Promise.resolve(result).catch(() => {});
      spec.problems.push(spec.error(`visitSpec of ${title} is async. Await in start(), or in an interceptor.`));
    } catch (cause) {
      spec.problems.push(spec.error(`visitSpec of ${title} failed: ${asError(cause).message}`, { cause }));
    }
  }
}

/** Once a run, before its first test: a runner that runs no test may never tell that the run has ended. */
export function startExtensions(): Promise<void> {
  return (started ??= startEach());
}

async function startEach(): Promise<void> {
  onRunEnd(() => (started = undefined));
  for (const listed of settings().extensions) {
    await call(listed, 'start');
    onRunEnd(() => call(listed, 'stop'));
  }
}

async function call({ title, extension, settings: given }: ListedExtension, step: 'start' | 'stop'): Promise<void> {
  const timedOut = (limit: number): Error =>
    new SpecError(`It did not end within ${limit} ms. Look for what it waits for, or raise the extension's timeout.`);
  try {
    await new Watchdog(extension.timeout ?? 60_000).run({ timedOut }, () => extension[step]?.(given));
  } catch (cause) {
    throw new SpecError(`${step}() of ${title} failed: ${asError(cause).message}`, { cause });
  }
}
