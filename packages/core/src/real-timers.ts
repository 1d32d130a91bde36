const NAMES = ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'setImmediate', 'clearImmediate'];
const OWNERS: [owner: object, names: string[]][] = [
  [globalThis, [...NAMES, 'queueMicrotask']],
  [process, ['nextTick']],
  [process.getBuiltinModule('node:timers'), NAMES],
  [process.getBuiltinModule('node:timers/promises'), NAMES],
];

// Taken now, before a spec can install fake timers.
const timers = OWNERS.flatMap(([owner, names]) =>
  names.map((name) => ({ owner, name, real: Reflect.get(owner, name) as unknown })),
);

/** Nothing advances the fake timers that a test has left on, and they cannot clear a real timer. */
export async function withRealTimers(work: () => Promise<void>): Promise<void> {
  const faked = timers
    .map((timer) => ({ ...timer, fake: Reflect.get(timer.owner, timer.name) as unknown }))
    .filter(({ real, fake }) => real !== fake);
  for (const { owner, name, real } of faked) Reflect.set(owner, name, real);
  try {
    await work();
  } finally {
    for (const { owner, name, fake } of faked) Reflect.set(owner, name, fake);
  }
}
