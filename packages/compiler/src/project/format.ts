import { dirname } from 'node:path';
import { awaits, parse } from '../transform/syntax.js';
import { findUpwards, readJson, readText } from './files.js';
import { projectOf } from './project.js';

export type Format = 'module' | 'commonjs';

const packageTypes = new Map<string, string | undefined>();

/** What Node would take the file for after tsc. */
export function formatOf(file: string): Format {
  if (/\.m[tj]s$/.test(file)) return 'module';
  if (/\.c[tj]s$/.test(file)) return 'commonjs';
  const type = packageTypeOf(dirname(file));
  if (type === 'module' || type === 'commonjs') return type;
  const module = projectOf(file).config.compilerOptions?.module;
  if (module === undefined) return needsModule(file) ? 'module' : 'commonjs';
  return /^(es|preserve)/i.test(module) && parse({ file, text: readText(file) }).module.hasModuleSyntax
    ? 'module'
    : 'commonjs';
}

function packageTypeOf(folder: string): string | undefined {
  if (!packageTypes.has(folder)) {
    const [manifest] = findUpwards(folder, 'package.json');
    packageTypes.set(folder, manifest && readJson<{ type?: string }>(manifest).type);
  }
  return packageTypes.get(folder);
}

/** Whether the file uses `import.meta` or a top-level `await`. */
function needsModule(file: string): boolean {
  const text = readText(file);
  if (!/\bimport\.meta\b|\bawait\b/.test(text)) return false;
  const { module, program } = parse({ file, text });
  return module.importMetas.length > 0 || awaits(program);
}
