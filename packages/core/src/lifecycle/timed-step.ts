import { asTimeout } from '../model/failure-kind.js';
import type { Host } from './interception.js';
import type { Step } from './watchdog.js';

/** A step of a scope, as the watchdog sees it. Only that of a `call` counts as a timeout of the spec's own code. */
export class TimedStep implements Step {
  constructor(
    private readonly host: Host,
    private readonly what: string,
    private readonly kind: 'call' | 'interceptor' | 'teardown',
    readonly limit: number,
  ) {}

  get teardown(): boolean {
    return this.kind === 'teardown';
  }

  timedOut(limit: number): Error {
    const mend = 'Look for a promise that never settles, or raise the time limit.';
    const error = this.host.error(`${this.what} timed out after ${limit} ms. ${mend}`);
    return this.kind === 'call' ? asTimeout(error) : error;
  }
}
