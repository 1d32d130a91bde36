import type { Undo } from '../adapter.js';
import type { Swap } from './swap.js';

let running: Swap | undefined;

/** The swap of the iteration that is running, in whichever app. */
export function runningSwap(): Swap | undefined {
  return running;
}

export function markRunning(swap: Swap): Undo {
  const outer = running;
  running = swap;
  return () => void (running = outer?.context.swap === outer ? outer : undefined);
}
