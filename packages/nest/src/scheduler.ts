// A reach into the private parts of @nestjs/schedule. Its orchestrator starts the timers, and stops only those that
// SchedulerRegistry lists. Where that is replaced it lists none, and the process would never exit.

import { types } from 'node:util';

type Started<Ref> = Record<string, { readonly ref?: Ref }> | undefined;

interface Orchestrator {
  readonly cronJobs: Started<{ stop?(): unknown }>;
  readonly intervals: Started<NodeJS.Timeout>;
  readonly timeouts: Started<NodeJS.Timeout>;
}

/** Stops what the scheduler of a closed app has left running. */
export function stopScheduler(singletons: readonly unknown[]): void {
  for (const { cronJobs = {}, intervals = {}, timeouts = {} } of singletons.filter(isOrchestrator)) {
    for (const { ref } of Object.values(cronJobs)) ref?.stop?.();
    for (const { ref } of [...Object.values(intervals), ...Object.values(timeouts)]) clearTimeout(ref);
  }
}

/** By name, since the package need not be installed. A stand-in for it has started nothing. */
function isOrchestrator(bean: unknown): bean is Orchestrator {
  return !types.isProxy(bean) && (bean as object).constructor?.name === 'SchedulerOrchestrator';
}
