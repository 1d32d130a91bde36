import { globalContainer, registryOf, type Container, type Registration } from './internals.js';

interface LastRun {
  readonly container: unknown;
  readonly added: Set<Registration>;
}

const lastRuns = new WeakMap<object, LastRun>();

/**
 * Runs the user's function. `register` appends, so where the function works on one container each time, a second boot
 * would double every multi-registration; those of the boot before give way to the new ones.
 */
export async function register(make: () => unknown): Promise<unknown> {
  const last = lastRuns.get(make);
  const candidates = [globalContainer(), ...(last ? [last.container as Container] : [])];
  const before = new Set(candidates.flatMap((each) => [...registryOf(each).values()].flat()));
  const container = (await make()) as Partial<Container> | undefined;
  if (typeof container?.resolve !== 'function') return container;
  const isRepeat = last?.container === container;
  const added = new Set(isRepeat ? last.added : []);
  for (const registrations of registryOf(container as Container).values()) {
    const fresh = registrations.filter((each) => !before.has(each));
    const stale = isRepeat ? registrations.filter((each) => last.added.has(each)) : [];
    // Apps that are open already know the old registrations, so those stay and take the new providers.
    for (const [index, old] of stale.slice(stale.length - Math.min(stale.length, fresh.length)).entries()) {
      const [successor] = registrations.splice(registrations.indexOf(fresh[index] as Registration), 1);
      Object.assign(old, { provider: successor?.provider, options: successor?.options });
    }
    for (const each of fresh) if (registrations.includes(each)) added.add(each);
  }
  lastRuns.set(make, { container, added });
  return container;
}
