import { dirname } from 'node:path';
import { remembered } from '../cache/entries.js';
import type { Source } from '../source-error.js';
import { awaits, parse } from '../transform/syntax.js';
import { findUpwards, readJson, readText } from './files.js';
import { projectOf } from './project.js';

export type Format = 'module' | 'commonjs';

/** Spares the parser most files: after any comments, they start with an import or an export. */
const OPENS_AS_MODULE =
  /^(?:\s|\/\/.*[\r\n]|\/\*(?:[^*]|\*(?!\/))*\*\/)*(?:import\s+(?:type\s+)?(?:[{*'"]|\w+\s*,|\w+\s+from\b)|export\s+(?!=|as\b|import\b)[\w{*])/;

const packageTypes = new Map<string, string | undefined>();

/** What Node would take the file for after tsc. */
export function formatOf(file: string): Format {
  if (/\.m[tj]s$/.test(file)) return 'module';
  if (/\.c[tj]s$/.test(file)) return 'commonjs';
  const type = packageTypeOf(file);
  if (type === 'module' || type === 'commonjs') return type;
  const module = projectOf(file).config.compilerOptions?.module;
  if (module === undefined) return needsModule(file) ? 'module' : 'commonjs';
  return /^(es|preserve)/i.test(module) && hasModuleSyntax({ file, text: readText(file) }) ? 'module' : 'commonjs';
}

/** The `type` in the package.json that the file is under. */
export function packageTypeOf(file: string): string | undefined {
  const folder = dirname(file);
  if (!packageTypes.has(folder)) {
    const [manifest] = findUpwards(folder, 'package.json');
    packageTypes.set(folder, manifest && readJson<{ type?: string }>(manifest).type);
  }
  return packageTypes.get(folder);
}

export function refreshFormats(): void {
  packageTypes.clear();
}

export function hasModuleSyntax(source: Source): boolean {
  if (OPENS_AS_MODULE.test(source.text)) return true;
  return remembered('syntax', source.file, source.text, () => parse(source).module.hasModuleSyntax);
}

/** Whether the file uses `import.meta` or a top-level `await`. */
function needsModule(file: string): boolean {
  const text = readText(file);
  if (!/\bimport\.meta\b|\bawait\b/.test(text)) return false;
  return remembered('format', file, text, () => {
    const { module, program } = parse({ file, text });
    return module.importMetas.length > 0 || awaits(program);
  });
}
