// Many of the members that the adapter relies on are absent until they are set. So they are checked on probes that are
// made with the public API, before the adapter has patched anything.
import { checkRelease, copiesOfPeer, probing } from '@specbean/beans';
import { INVERSIFY } from './internals.js';
import { checkVersion6, type Inversify6 } from './support-6.js';
import { checkVersion7, type Inversify7 } from './support-7.js';
import { isVersion6 } from './version-6.js';

let checked: Promise<void> | undefined;

export function checkInversify(): Promise<void> {
  return (checked ??= check());
}

/** The copies for `require` and for `import` are built from one source, so the first stands for both. */
async function check(): Promise<void> {
  checkRelease(INVERSIFY, ['6', '7.5.2', '8']);
  const [copy] = (await copiesOfPeer('inversify')) as (Inversify6 | Inversify7)[];
  if (!copy) return;
  probing(INVERSIFY, () =>
    isVersion6(new copy.Container()) ? checkVersion6(copy as Inversify6) : checkVersion7(copy as Inversify7),
  );
}
