// What comes before and after the compiler, for one file.
import { SourceMap, type SourceMapPayload } from 'node:module';
import { pathToFileURL } from 'node:url';
import { library } from '../libraries.js';
import type { Format } from '../project/format.js';
import { lacksInterop } from '../project/options.js';
import type { Project } from '../project/project.js';
import { type Source, positionOf, sourceError } from '../source-error.js';
import type { Lead } from '../transform/reexports.js';
import { javaScriptErrorsOf } from '../transform/syntax.js';
import { type Transformed, transform } from '../transform/transform.js';
import type { Emit } from './program.js';

/** A file, and what the transform made of it. */
export interface Input extends Source {
  readonly leads: readonly Lead[];
  readonly transformed?: Transformed | undefined;
  /** The transform's complaint, which counts only once the file is loaded. */
  readonly error?: unknown;
}

export function inputOf(source: Source): Input {
  const leads: Lead[] = [];
  try {
    return { ...source, leads, transformed: transform(source, leads) };
  } catch (error) {
    return { ...source, leads, error };
  }
}

/** The code for Node to run, with its source map inline. Throws a syntax error at its place in the source. */
export function runnableOf(input: Input, { code, map, problem }: Emit, format: Format, project: Project): string {
  if (problem) {
    const offset = input.transformed ? originalOffset(input.transformed, problem.pos, input.text) : problem.pos;
    throw sourceError(input, offset, problem.text);
  }
  const wholeMap = combineMaps(input, map);
  // TypeScript finds some syntax errors only while checking types, and Node would show them in the compiled code.
  const [invalid] = javaScriptErrorsOf(code, format);
  if (invalid) {
    const offset = originalOffset({ code, map: wholeMap }, invalid.labels.at(-1)?.start ?? 0, input.text);
    throw sourceError(input, offset, invalid.message);
  }
  const runnable = format === 'module' ? withRequire(code) : lacksInterop(project) ? withoutInterop(code) : code;
  return `${runnable}\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(wholeMap).toString('base64')}\n`;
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

function combineMaps({ file, text, transformed }: Input, emitted: string): string {
  const { mappings, names } = transformed
    ? library('@jridgewell/remapping')([emitted, transformed.map], () => null)
    : (JSON.parse(emitted) as { mappings: string; names: string[] });
  const map = { version: 3, sources: [pathToFileURL(file).href], sourcesContent: [text], names, mappings };
  return JSON.stringify(map);
}
