import { dirname, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { types } from 'node:util';
import { copyOf } from './failures.js';
import type { ModelNode } from './model/nodes.js';

/** The published package is one folder. */
const OWN_FOLDER = dirname(fileURLToPath(import.meta.url)) + sep;
/** Where nothing has waited, a feature runs right on top of its runner's frames. */
const IN_RUNNER = /[\\/]node_modules[\\/](mocha|jest-circus|jest-runner|vitest|@vitest[\\/]runner)[\\/]/;
const FRAMES = /(?:\n {4}at .*(?::\d+:\d+\)?|\((?:<anonymous>|native|index \d+)\)|<anonymous>)$)+/gm;

/** The error with only the user's frames, as also its causes. Like a runner, it edits the stack where it can. */
export function withUsersFrames(error: unknown, seen = new Set<unknown>()): unknown {
  if (!(error instanceof Error || types.isNativeError(error)) || seen.has(error)) return error;
  seen.add(error);
  const { message, stack, cause, errors } = error as Error & { errors?: unknown };
  if (Array.isArray(errors)) for (const each of errors) withUsersFrames(each, seen);
  const edited = {
    stack: typeof stack === 'string' ? usersFrames(stack, message) : stack,
    cause: withUsersFrames(cause, seen),
  };
  let result = error;
  for (const [key, value] of Object.entries(edited)) {
    if (value === Reflect.get(error, key) || Reflect.set(result, key, value)) continue;
    Object.defineProperty((result = copyOf(result)), key, { value, writable: true, configurable: true });
  }
  return result;
}

/**
 * A stack may hold several traces, one for each failure. One with no frame of the user's keeps its first. The message
 * stays as it is, although it may quote a trace.
 */
export function usersFrames(stack: string, message: unknown): string {
  const start = endOfMessage(stack, typeof message === 'string' ? message : '');
  const traces = stack.slice(start).replace(FRAMES, (trace) => {
    const frames = trace.split('\n').slice(1);
    // A built-in function has no place, and goes with its caller.
    const callerOf = (index: number): string | undefined => frames.slice(index).map(placeOf).find(Boolean);
    const kept = frames.filter((_frame, index) => isUsers(callerOf(index)));
    return ['', ...(kept.length > 0 ? kept : frames.slice(0, 1))].join('\n');
  });
  return stack.slice(0, start) + traces;
}

/** Where several failures are combined, the stack begins with only the first one's part of the message. */
function endOfMessage(stack: string, message: string): number {
  const [own = ''] = message.split('\n\nAlso failed', 1);
  const found = [message, own].find((text) => stack.includes(text));
  return found ? stack.indexOf(found) + found.length : 0;
}

/** The file in which it is declared. */
export function fileOf(node: ModelNode): string | undefined {
  const frames = node.error('').stack?.split('\n').slice(1) ?? [];
  return frames.map(placeOf).find(isUsers);
}

function isUsers(place: string | undefined): boolean {
  return place !== undefined && !place.startsWith('node:') && !place.startsWith(OWN_FOLDER) && !IN_RUNNER.test(place);
}

function placeOf(frame: string): string | undefined {
  const place = /^ +at (?:async )?(?:[^(]*? \()?(.+):\d+:\d+\)?$/.exec(frame)?.[1];
  return place?.startsWith('file:///') && URL.canParse(place) ? fileURLToPath(place) : place;
}
