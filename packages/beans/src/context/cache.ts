import { Failures, SpecError, asError, onRunEnd, settings } from '@specbean/core';
import { describeMock } from '@specbean/mock';
import type { Replacement } from '../swap/replacement.js';
import type { Answer } from './answers.js';
import { BootedContext } from './context.js';
import { isSameDefinition, type ContextDefinition } from './definition.js';

/** Least recently used first. Failed boots stay too, so that none is tried twice. */
let contexts: BootedContext[] = [];
/** The definitions that have booted well in this run. */
let booted: ContextDefinition[] = [];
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

/**
 * Libraries keep registries in their modules, in which the last boot wins, and nothing shows which library does. So by
 * default there is room for one app, and each spec gets the one that booted last.
 *
 * @param asked what the doubles have been asked already, on behalf of this boot.
 */
export async function bootContext(
  definition: ContextDefinition,
  replacements: readonly Replacement[],
  asked: Answer[],
): Promise<BootedContext> {
  if (!closeFailures) onRunEnd(closeAll);
  const failures = (closeFailures ??= new Failures());
  const running = contexts.filter((each) => !each.failure && !each.definition.adapter.existing);
  const spent = running.filter((each) => each.assumptions.spent);
  const reusable = running.filter((each) => !each.assumptions.spent);
  const excess = reusable.length + 1 - settings().contextCacheSize;
  const surplus = definition.adapter.existing ? [] : reusable.slice(0, Math.max(0, excess));
  for (const each of [...spent, ...surplus]) await failures.attempt(undefined, () => closeContext(each));
  const isRunByLibrary = (each: Replacement): boolean => needsRealBean(definition, each);
  let context = new BootedContext(definition, asked);
  await context.boot(replacements, isRunByLibrary);
  // The bean may have been replaced just because it cannot be built here.
  if (context.failure && definition.options.swap === 'boot' && replacements.some(isRunByLibrary)) {
    context = new BootedContext(definition, [...context.bootAnswers.given, ...asked]);
    await context.boot(replacements, () => false);
  }
  context.isRepeated = booted.some((each) => isSameDefinition(each, definition));
  if (!context.isRepeated && !context.failure) booted.push(definition);
  contexts.push(context);
  return context;
}

/** A library would never hear of the double of a bean that it runs, unless that is a fake of the same kind. */
function needsRealBean({ adapter }: ContextDefinition, { bean: { token }, field, value }: Replacement): boolean {
  const isRun = (type: unknown): boolean => typeof type === 'function' && adapter.callbackOf?.(type) !== undefined;
  return (
    field !== undefined && isRun(token) && (describeMock(value()) !== undefined || !isRun(Object(value()).constructor))
  );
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
  booted = [];
  for (const context of contexts.toReversed()) await failures.attempt(undefined, () => closeContext(context));
  failures.throwIfAny();
}
