import { performance } from 'node:perf_hooks';

// Taken now, so that fake timers which come later do not stop it.
const started = performance.timeOrigin;
const elapsed = performance.now.bind(performance);

/** The time of day in milliseconds, whatever a spec has done to `Date`. */
export function wallClock(): number {
  return started + elapsed();
}
