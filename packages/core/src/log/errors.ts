import { sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { stripVTControlCharacters } from 'node:util';
import { printValue } from '@specbean/conditions';
import { filtersTraces } from '../config/traces.js';
import { asError } from '../failures.js';
import { settings } from '../settings.js';
import { usersFrames } from '../stack-traces.js';
import type { LoggedError } from './format.js';

const MAX_CAUSES = 10;

/** The error as plain data, without colours, and with paths from the project's folder. */
export function loggedError(thrown: unknown, outer: readonly unknown[] = []): LoggedError {
  const error: Error & { actual?: unknown; expected?: unknown; errors?: unknown } = asError(thrown);
  const { name, message, stack, cause, errors, actual, expected } = error;
  const chain = [...outer, thrown];
  const isTold = (inner: unknown): boolean =>
    inner !== undefined && !chain.includes(inner) && chain.length <= MAX_CAUSES;
  const gathered: unknown[] = name === 'AggregateError' && Array.isArray(errors) ? errors.slice(0, MAX_CAUSES) : [];
  return {
    name: plain(name),
    message: plain(message),
    stack:
      typeof stack === 'string' ? fromRoot(plain(filtersTraces() ? usersFrames(stack, message) : stack)) : undefined,
    ...((actual !== undefined || expected !== undefined) && {
      actual: printValue(actual, 2000),
      expected: printValue(expected, 2000),
    }),
    cause: isTold(cause) ? loggedError(cause, chain) : undefined,
    errors: gathered.length > 0 ? gathered.filter(isTold).map((each) => loggedError(each, chain)) : undefined,
  };
}

function plain(text: unknown): string {
  return typeof text === 'string' ? stripVTControlCharacters(text) : printValue(text);
}

function fromRoot(stack: string): string {
  const { root } = settings();
  return stack.replace(/^ +at .*/gm, (frame) =>
    frame.replace(`${pathToFileURL(root).href}/`, '').replace(root + sep, ''),
  );
}
