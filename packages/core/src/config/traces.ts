import { settings } from '../settings.js';

let isFullAsked = false;

/** For a runner's own switch, which wins over the configuration. */
export function askForFullTraces(isAsked: boolean): void {
  isFullAsked = isAsked;
}

export function filtersTraces(): boolean {
  return !isFullAsked && settings().filterStackTraces;
}
