import { hookImport, registerLoader, typeLookup } from '@specbean/compiler';
import { findConfigFile, isEsModule } from '@specbean/core';
import { useTypeLookup } from '@specbean/mock';
import { closeResults, openResults } from '@specbean/report';
import { mochaPlugin, strictLookup, type MochaPlugin } from '@specbean/runners';

registerLoader(new URL('loader-hooks.cjs', import.meta.url));
useTypeLookup(strictLookup(typeLookup));

const plugin = mochaPlugin({ open: openResults, close: closeResults });

export const { mochaGlobalSetup, mochaGlobalTeardown }: MochaPlugin = plugin;

export const mochaHooks: MochaPlugin['mochaHooks'] = async () => {
  // The plugin is about to import it.
  const config = findConfigFile();
  if (config && isEsModule(config)) hookImport();
  return plugin.mochaHooks();
};
