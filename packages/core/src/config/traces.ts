import { settings } from '../settings.js';
import { withUsersFrames } from '../stack-traces.js';

let isFullAsked = false;

/** For a runner's own switch, which wins over the configuration. */
export function askForFullTraces(isAsked: boolean): void {
  isFullAsked = isAsked;
}

/** The error as a runner is to get it. */
export function asReported(error: unknown): unknown {
  return filtersTraces() ? withUsersFrames(error) : error;
}

export function filtersTraces(): boolean {
  return !isFullAsked && settings().filterStackTraces;
}
