import type * as Ast from 'typescript/ast';
import type * as Sync from 'typescript/sync';
import { library } from '../libraries.js';

export function ts(): typeof Sync {
  return library('typescript/sync');
}

export function ast(): typeof Ast {
  return library('typescript/ast');
}
