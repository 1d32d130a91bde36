import { realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { configError, findConfigFile, isEsModule, loadableFile } from './config/file.js';
import { settingsOf, settingsOfModule, type Settings } from './config/resolution.js';
import { asError } from './failures.js';
import type { SpecNode } from './model/spec.js';
import { fileOf } from './stack-traces.js';

let current: Settings | undefined;
let isLoading = false;
/** Whether a watch mode has unloaded the file, and with it the classes that it names. */
let isUnloaded = (): boolean => false;

/** The settings in force. The first use loads the configuration file, unless `loadSettings` has. */
export function settings(): Settings {
  return (current ??= requireSettings(() => undefined));
}

/**
 * Loads the configuration before any spec, where a runner can wait for that. Only so may it use a top-level await.
 * @param load for a runner that has a module system of its own.
 */
export async function loadSettings(load?: (file: string) => unknown): Promise<Settings> {
  const file = findConfigFile();
  if (!file || (!load && !isEsModule(file))) return settings();
  isLoading = true;
  let exported: unknown;
  try {
    exported = await (load ? load(file) : import(pathToFileURL(file).href));
  } catch (cause) {
    throw loadFailure(file, cause);
  } finally {
    isLoading = false;
  }
  return (current = settingsOfModule(exported, file));
}

export function settingsFor(spec: SpecNode): Settings {
  if (isLoading) {
    throw spec.error("the configuration imports this spec's file. Move what it needs to a file without @Spec.");
  }
  if (!current || isUnloaded()) current = requireSettings(() => fileOf(spec));
  return current;
}

function requireSettings(specFile: () => string | undefined): Settings {
  const file = findConfigFile();
  if (!file) return settingsOf({}, process.cwd());
  const loadable = realpathSync(loadableFile(file, specFile));
  const require = createRequire(file);
  isLoading = true;
  let exported: unknown;
  try {
    exported = require(loadable);
  } catch (cause) {
    throw loadFailure(file, cause);
  } finally {
    isLoading = false;
  }
  const loaded = require.cache[loadable];
  isUnloaded = () => require.cache[loadable] !== loaded;
  return settingsOfModule(exported, file);
}

function loadFailure(file: string, cause: unknown): Error {
  return configError(file, `it failed to load: ${asError(cause).message}`, { cause });
}
