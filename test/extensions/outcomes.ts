import { defineDirective } from 'specbean';
import { run } from '../support/embedded.js';

/** For each test: 'passed', 'skipped', or the message of its failure. */
export async function results(declare, options = {}) {
  return (await run(declare, options)).map(({ state, message }) => message ?? state);
}

export function fail(message = 'boom'): never {
  throw new Error(message);
}

export const hang = () => new Promise(() => {});

export const TIMEOUT_MEND = 'Look for a promise that never settles, or raise the time limit.';

/** Hands the spec's model to the callback. */
export const Visit = defineDirective({ visitSpec: (spec, visit: any) => visit(spec) });
