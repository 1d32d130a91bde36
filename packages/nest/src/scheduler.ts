// A reach into the private parts of @nestjs/schedule. Its orchestrator starts the timers, and stops only those that
// SchedulerRegistry lists. Where that is replaced it lists none, and the process would never exit.

import { types } from 'node:util';
import { allOf, checkMembers, peerLibrary, trying, unsupported, type AnyClass, type Token } from '@specbean/beans';

type Started<Ref> = Record<string, { readonly ref?: Ref }> | undefined;

interface Orchestrator {
  readonly cronJobs: Started<{ stop?(): unknown }>;
  readonly intervals: Started<NodeJS.Timeout>;
  readonly timeouts: Started<NodeJS.Timeout>;
}

const SCHEDULE = peerLibrary('@nestjs/schedule', '4, 5, 6 or 12');
const ORCHESTRATOR = 'SchedulerOrchestrator';

/** If the module is that of @nestjs/schedule, an orchestrator that is no part of the app starts one timer as a probe. */
export function checkScheduler(module: AnyClass, providers: ReadonlyMap<Token, unknown>): void {
  if (module.name !== 'ScheduleModule') return;
  const [Registry, Orchestrator] = ['SchedulerRegistry', ORCHESTRATOR].map((name) =>
    [...providers.keys()].find((token) => typeof token === 'function' && token.name === name),
  ) as (new (registry?: unknown) => Orchestrator & { onApplicationBootstrap(): void })[];
  // An app may have a module of its own by that name.
  if (!Registry || !('forRoot' in module) || !('addCronJob' in Registry.prototype)) return;
  if (!Orchestrator) throw unsupported(SCHEDULE, ORCHESTRATOR);
  const probe = new Orchestrator(new Registry());
  checkMembers(SCHEDULE, ORCHESTRATOR, probe, allOf('object', ['cronJobs', 'intervals', 'timeouts']));
  const timeout = { target() {}, timeout: 0 };
  Object.assign(probe.timeouts!, { timeout });
  trying(SCHEDULE, `${ORCHESTRATOR}.onApplicationBootstrap`, () => probe.onApplicationBootstrap());
  stopScheduler([probe]);
  checkMembers(SCHEDULE, 'TimeoutOptions', timeout, { ref: 'present' });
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
  return !types.isProxy(bean) && (bean as object).constructor?.name === ORCHESTRATOR;
}
