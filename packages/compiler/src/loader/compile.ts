import { SourceMap, type SourceMapPayload } from 'node:module';
import { pathToFileURL } from 'node:url';
import remapping from '@jridgewell/remapping';
import type { Format } from '../project/format.js';
import { lacksInterop } from '../project/options.js';
import { projectOf, refreshProjects } from '../project/project.js';
import { positionOf, sourceError } from '../source-error.js';
import { javaScriptErrorsOf } from '../transform/syntax.js';
import type { Transformed } from '../transform/transform.js';
import { Compilation, type Input } from './compilation.js';

let compilation: Compilation | undefined;
const served = new Set<string>();

/** Gives the JavaScript of a file, with its source map inline. */
export function compile(file: string, format: Format): string {
  const current = compilationFor(file);
  const input = current.inputOf(file);
  const { code, map, problem } = current.emit(file, format);
  if (input.error) throw input.error;
  if (problem) {
    const offset = input.transformed ? originalOffset(input.transformed, problem.pos, input.text) : problem.pos;
    throw sourceError({ file, text: input.text }, offset, problem.text);
  }
  const wholeMap = combineMaps(file, input, map);
  // TypeScript finds some syntax errors only while checking types, and Node would show them in the compiled code.
  const [invalid] = javaScriptErrorsOf(code, format);
  if (invalid) {
    const offset = originalOffset({ code, map: wholeMap }, invalid.labels.at(-1)?.start ?? 0, input.text);
    throw sourceError({ file, text: input.text }, offset, invalid.message);
  }
  const runnable =
    format === 'module' ? withRequire(code) : lacksInterop(projectOf(file)) ? withoutInterop(code) : code;
  return `${runnable}\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(wholeMap).toString('base64')}\n`;
}

/** A file that is asked for again is the sign of a watch mode's next run, before which anything may have changed. */
function compilationFor(file: string): Compilation {
  const isRepeat = served.delete(file);
  if (isRepeat ? refreshProjects() || compilation?.isStale() : compilation?.isStale([file])) {
    compilation?.close();
    compilation = undefined;
    served.clear();
  }
  served.add(file);
  return (compilation ??= new Compilation());
}

function originalOffset({ code, map }: Transformed, offset: number, text: string): number {
  const { line, column } = positionOf(code, offset);
  const entry = new SourceMap(JSON.parse(map) as SourceMapPayload).findEntry(line - 1, column - 1);
  if (!('originalLine' in entry)) return 0;
  const before = text.split('\n', entry.originalLine);
  return before.reduce((sum, { length }) => sum + length + 1, entry.originalColumn);
}

/** For `import x = require('x')`, which tsc allows in an ES module. The addition comes last, to move no line. */
function withRequire(code: string): string {
  const importsByRequire = /^(export )?const \S+ = require\(/m.test(code);
  if (!importsByRequire || /\b(const|let|var|function|as) require\b|[{,]\s*require\s*[,}]|import require\b/.test(code))
    return code;
  return `${code}\nimport { createRequire as __createRequire } from 'node:module';
function require(id) { return __createRequire(import.meta.url)(id); }`;
}

function withoutInterop(code: string): string {
  return code
    .replace('var __importStar = (this && this.__importStar)', 'var __importStar = ((m) => m)')
    .replace(
      'var __importDefault = (this && this.__importDefault)',
      'var __importDefault = ((m) => (m?.__esModule || m?.default !== undefined ? m : { default: m }))',
    );
}

function combineMaps(file: string, { text, transformed }: Input, emitted: string): string {
  const { mappings, names } = transformed
    ? remapping([emitted, transformed.map], () => null)
    : (JSON.parse(emitted) as { mappings: string; names: string[] });
  const map = { version: 3, sources: [pathToFileURL(file).href], sourcesContent: [text], names, mappings };
  return JSON.stringify(map);
}
