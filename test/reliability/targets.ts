import { KITS, definer } from '../beans/contract/containers.js';
import { only, seed } from './settings.js';

/** Runs the check on each container in each of the modes, each with a seed of its own, and prints what it gives. */
export async function onEachTarget(modes, check) {
  for (const kit of KITS) {
    for (const mode of modes) {
      const target = `${kit.name}, ${mode}, seed ${seed}`;
      if (!target.includes(only)) continue;
      const summary = await check({
        ...kit,
        mode,
        seed: seed * 100 + KITS.indexOf(kit) * 10 + modes.indexOf(mode),
        define: definer(kit, mode),
      }).catch((cause) => {
        throw new Error(`Failed on ${target}`, { cause });
      });
      console.log(`ok ${target}: ${summary}`);
    }
  }
}

export function nextTurn() {
  return new Promise((resolve) => setImmediate(resolve));
}

/** Gives the bytes in use. A weak reference holds its object until the turn ends, and finalisers free more. */
export async function collectGarbage() {
  for (let round = 0; round < 2; round++) {
    await nextTurn();
    gc();
  }
  return process.memoryUsage().heapUsed;
}
