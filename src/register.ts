import { registerLoader, typeLookup } from '@specbean/compiler';
import { useTypeLookup } from '@specbean/mock';
import { closeResults, openResults } from '@specbean/report';
import { mochaPlugin, type MochaPlugin } from '@specbean/runners';

registerLoader(new URL('loader-hooks.cjs', import.meta.url));
useTypeLookup(typeLookup);

export const { mochaHooks, mochaGlobalSetup, mochaGlobalTeardown }: MochaPlugin = mochaPlugin({
  open: openResults,
  close: closeResults,
});
