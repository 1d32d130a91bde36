// For runners that have a module system of their own, and take code and source maps instead of hooks.
import { realpathSync } from 'node:fs';
import { checkMembers } from '@specbean/core/support';
import type { API } from 'typescript/sync';
import { library } from './libraries.js';
import { compile } from './loader/compile.js';
import { isInstalled, isTypeScript, readText } from './project/files.js';
import type { Format } from './project/format.js';
import { resolveImport } from './project/resolution.js';
import type { Source } from './source-error.js';
import { parse, walk } from './transform/syntax.js';
import type { Transformed } from './transform/transform.js';
import { ts } from './types/typescript.js';
import { TYPESCRIPT } from './typescript/exports.js';

let api: API | undefined;

/** Gives the JavaScript of a file, and apart from it a source map that names the file by its path. */
export function compileApart(file: string, format: Format): Transformed {
  const { code, map = '{}' } = splitMap(compile(file, format));
  return { code, map: JSON.stringify({ ...(JSON.parse(map) as object), sources: [file] }) };
}

/** Takes an inline source map off the code. */
export function splitMap(code: string): { readonly code: string; readonly map?: string } {
  const start = code.lastIndexOf('//# sourceMappingURL=data:');
  const encoded = start < 0 ? undefined : /^[^,]*;base64,([\w+/=]*)\s*$/.exec(code.slice(start))?.[1];
  return encoded ? { code: code.slice(0, start), map: Buffer.from(encoded, 'base64').toString() } : { code };
}

/** One source map for several steps, whose maps are given last step first. */
export function chainMaps(file: string, text: string, maps: string[]): string {
  const { mappings, names } = library('@jridgewell/remapping')(maps, () => null);
  return JSON.stringify({ version: 3, sources: [file], sourcesContent: [text], names, mappings });
}

/** Turns the imports and exports of JavaScript, `import()` too, into CommonJS. */
export function toCommonJs(code: string): Transformed {
  const { API, ModuleKind, ScriptTarget } = ts();
  const compilerOptions = { module: ModuleKind.CommonJS, target: ScriptTarget.ES2023, sourceMap: true };
  checkMembers(TYPESCRIPT, 'API', (api ??= new API()), { transpileModule: 'function' });
  const output = api.transpileModule(code, { fileName: 'module.js', compilerOptions });
  checkMembers(TYPESCRIPT, 'TranspileOutput', output, { outputText: 'string', sourceMapText: 'string' });
  return { code: output.outputText.replace(/\/\/# sourceMappingURL=.*\s*$/, ''), map: output.sourceMapText! };
}

export function hasDecorators(source: Source): boolean {
  if (!/@[\p{ID_Start}$_(]/u.test(source.text)) return false;
  let found = false;
  walk(parse(source).program, (node) => !(found ||= node.type === 'Decorator'));
  return found;
}

/**
 * The project's files that the source imports, and those that they re-export. An enum among them shapes the compiled
 * code, which may not import it any more; a watch mode must be told.
 */
export function importsOf(source: Source): string[] {
  const found = new Set(filesNamedIn(source, /^(Import|Export)/));
  for (const file of found) {
    const text = readText(file);
    if (!/\bexport\b[^;=(]*\bfrom\b/.test(text)) continue;
    for (const each of filesNamedIn({ file, text }, /^Export/)) found.add(each);
  }
  return [...found];
}

function filesNamedIn(source: Source, kinds: RegExp): string[] {
  return parse(source).program.body.flatMap((node) => {
    const specifier = kinds.test(node.type) && 'source' in node ? node.source?.value : undefined;
    const file = specifier && resolveImport(specifier, source.file);
    return file && isTypeScript(file) && !isInstalled(file) ? realpathSync(file) : [];
  });
}
