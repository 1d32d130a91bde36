import { Failures, SpecError, asError, onRunEnd, settings } from '@specbean/core';
import type { Replacement } from '../swap/replacement.js';
import { BootedContext } from './context.js';
import { isSameDefinition, type ContextDefinition } from './definition.js';

/** Least recently used first. Failed boots stay too, so that none is tried twice. */
let contexts: BootedContext[] = [];
/** Errors from closing an app to make room, which are no fault of the spec that needed the room. */
let closeFailures: Failures | undefined;

export function findContext(
  definition: ContextDefinition,
  replacements: readonly Replacement[],
): BootedContext | undefined {
  const found = contexts.findLast(
    (each) => isSameDefinition(each.definition, definition) && each.assumptions.holdFor(replacements),
  );
  if (found && found !== contexts.at(-1)) contexts = [...contexts.filter((each) => each !== found), found];
  return found;
}

export async function bootContext(
  definition: ContextDefinition,
  replacements: readonly Replacement[],
): Promise<BootedContext> {
  if (!closeFailures) onRunEnd(closeAll);
  const failures = (closeFailures ??= new Failures());
  const running = contexts.filter((each) => !each.failure && !each.definition.adapter.existing);
  const spent = running.filter((each) => each.assumptions.spent);
  const reusable = running.filter((each) => !each.assumptions.spent);
  const excess = reusable.length + 1 - settings().contextCacheSize;
  const surplus = definition.adapter.existing ? [] : reusable.slice(0, Math.max(0, excess));
  for (const each of [...spent, ...surplus]) await failures.attempt(undefined, () => closeContext(each));
  const context = new BootedContext(definition);
  await context.boot(replacements);
  contexts.push(context);
  return context;
}

export async function closeContext(context: BootedContext): Promise<void> {
  contexts = contexts.filter((each) => each !== context);
  try {
    await context.close();
  } catch (cause) {
    throw new SpecError(`${context.definition.adapter.name} failed to close: ${asError(cause).message}`, { cause });
  }
}

async function closeAll(): Promise<void> {
  const failures = closeFailures ?? new Failures();
  closeFailures = undefined;
  for (const context of contexts.toReversed()) await failures.attempt(undefined, () => closeContext(context));
  failures.throwIfAny();
}
