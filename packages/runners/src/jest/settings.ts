import { createRequire } from 'node:module';
import * as vm from 'node:vm';
import { loadSettings } from '@specbean/core';

/** Under --experimental-vm-modules the configuration may be an ES module, which the first spec could not require. */
export async function loadSettingsInJest(): Promise<void> {
  if (!('SourceTextModule' in vm)) return;
  await loadSettings((file) => {
    try {
      return createRequire(file)(file);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code?.startsWith('ERR_REQUIRE_')) return import(file);
      throw error;
    }
  });
}
