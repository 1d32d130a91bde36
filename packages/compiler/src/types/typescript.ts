// Loaded on first use, so that a run which finds all its answers on disk does not pay for them.
import { createRequire } from 'node:module';
import type * as Ast from 'typescript/ast';
import type * as Sync from 'typescript/sync';

const require = createRequire(import.meta.url);
let loadedSync: typeof Sync | undefined;
let loadedAst: typeof Ast | undefined;

export function ts(): typeof Sync {
  return (loadedSync ??= require('typescript/sync') as typeof Sync);
}

export function ast(): typeof Ast {
  return (loadedAst ??= require('typescript/ast') as typeof Ast);
}
