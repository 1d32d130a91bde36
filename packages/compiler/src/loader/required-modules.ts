import { realpathSync } from 'node:fs';
import Module, { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { formatOf } from '../project/format.js';
import { isCompiled, resolveImport } from '../project/resolution.js';
import { parse } from '../transform/syntax.js';
import { compile } from './compile.js';
import { facadeOf } from './facade.js';

/** A CommonJS module, with the method by which Node runs its code. */
export interface LoadingModule extends NodeJS.Module {
  _compile(code: string, file: string, format?: string): void;
}

const loading = new Set<string>();
let probes = 0;

/**
 * Loads an ES module for `require` on a Node before 22.15, which then asks no hook about the module's imports. It does
 * find those that are loaded already, so each is loaded first, in order, and named by its URL.
 */
export function requireModuleWithoutHooks(module: LoadingModule, file: string): void {
  loading.add(file);
  try {
    module._compile(linked(compile(file, 'module'), file), file, 'module');
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== 'ERR_UNKNOWN_FILE_EXTENSION') throw cause;
    throw new Error(
      `Node ${process.versions.node} cannot require() ${file}, an ES module in a cycle of imports. ` +
        'Load it with import(), or use Node 22.15 or later.',
      { cause },
    );
  } finally {
    loading.delete(file);
  }
}

function linked(code: string, file: string): string {
  let result = '';
  let offset = 0;
  for (const node of parse({ file: 'compiled.mjs', text: code }).program.body) {
    if (!('source' in node) || !node.source) continue;
    const request = preload(node.source.value, file);
    const isBareJson = request.endsWith('.json') && node.attributes.length === 0;
    result +=
      code.slice(offset, node.source.start) + JSON.stringify(request) + (isBareJson ? ' with { type: "json" }' : '');
    offset = node.source.end;
  }
  return result + code.slice(offset);
}

/** Gives the specifier by which Node will find the import. */
function preload(specifier: string, importer: string): string {
  const found = resolveImport(specifier, importer);
  const file = found && realpathSync(found);
  const request = file ? pathToFileURL(file).href : specifier;
  if (request.endsWith('.json') || (file && loading.has(file))) return request;
  if (!file || !isCompiled(file)) evaluate(`import ${JSON.stringify(request)};`, `${importer}.${probes++}.mjs`);
  else if (formatOf(file) === 'module') createRequire(importer)(file);
  else evaluate(linked(facadeOf(file), file), file);
  return request;
}

function evaluate(code: string, file: string): void {
  (new Module(file) as LoadingModule)._compile(code, file, 'module');
}
