// Each is loaded at its first use: a run that finds all it needs in the cache pays for none of them.
import type remapping from '@jridgewell/remapping';
import type * as Levenshtein from 'fastest-levenshtein';
import type * as Tsconfig from 'get-tsconfig';
import type * as Magic from 'magic-string';
import type * as Oxc from 'oxc-parser';
import type * as Ast from 'typescript/ast';
import type * as Fs from 'typescript/fs';
import type * as Sync from 'typescript/sync';
import { loadChecked } from './typescript/exports.js';

interface Libraries {
  '@jridgewell/remapping': typeof remapping;
  'fastest-levenshtein': typeof Levenshtein;
  'get-tsconfig': typeof Tsconfig;
  'magic-string': typeof Magic;
  'oxc-parser': typeof Oxc;
  'typescript/ast': typeof Ast;
  'typescript/fs': typeof Fs;
  'typescript/sync': typeof Sync;
}

const loaded: Partial<Libraries> = {};
let loading = 0;

export function library<Name extends keyof Libraries>(name: Name): Libraries[Name] {
  return (loaded[name] ??= (name.startsWith('typescript/') ? loadChecked(name, load) : load(name)) as Libraries[Name]);
}

export function isLoadingLibrary(): boolean {
  return loading > 0;
}

function load(name: string): unknown {
  // Node would read a source map for each of the compiler's hundred files.
  const hasSourceMaps = process.sourceMapsEnabled;
  if (hasSourceMaps) process.setSourceMapsEnabled(false);
  loading++;
  try {
    // Node's own `require` also in jest's sandbox, whose `require` cannot load the ES modules among these.
    return process.getBuiltinModule('node:module').createRequire(import.meta.url)(name);
  } finally {
    loading--;
    if (hasSourceMaps) process.setSourceMapsEnabled(true);
  }
}
