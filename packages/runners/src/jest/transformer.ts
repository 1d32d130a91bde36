import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { inspect } from 'node:util';
import { compileApart, formatOf, isCompiled, isInstalled, splitMap, type Transformed } from '@specbean/compiler';
import { SpecError } from '@specbean/core';
import { refusingSecondNest } from './one-nest.js';
import { forSandbox, hasModuleSyntax, isEsModule } from './sandbox-code.js';
import { wrap } from './wrapping.js';

/** The options of `specbean/jest` as a transformer. */
export interface TransformerOptions {
  /**
   * The transformer that compiles what specbean has rewritten, as jest's `transform` would name it: `'ts-jest'`,
   * `['@swc/jest', { … }]`. Without it, specbean compiles TypeScript itself.
   */
  readonly wrap?: string | readonly [name: string, options?: object];
}

export interface FileOptions {
  readonly config: { readonly rootDir: string };
  readonly configString: string;
  readonly instrument: boolean;
  readonly supportsStaticESM: boolean;
}

export interface Output {
  readonly code: string;
  readonly map?: unknown;
}

export interface Transformer {
  getCacheKey(text: string, file: string, options: FileOptions): string;
  process(text: string, file: string, options: FileOptions): Output;
}

/** Jest calls this for each entry of `transform` that names `specbean/jest`. */
export function createTransformer(options: TransformerOptions = {}): Transformer {
  const { wrap: wrapped, ...others } = options;
  const [name, innerOptions = {}] = typeof wrapped === 'string' ? [wrapped] : Array.isArray(wrapped) ? wrapped : [];
  if (Object.keys(others).length > 0 || (wrapped !== undefined && typeof name !== 'string')) {
    throw new SpecError(
      `specbean/jest cannot use the options ${inspect(options)}. Its one option is the transformer to wrap, with ` +
        "the options of that: ['specbean/jest', { wrap: 'ts-jest' }], or { wrap: ['ts-jest', { … }] }.",
    );
  }
  const own = wrapped === undefined ? compiler() : wrap(name as string, innerOptions as object);
  return picking((file) => (isInstalled(file) && /\.m?js$/.test(file) ? asItIs : own));
}

/** For a project's own JavaScript. What `allowJs` does not take stays with jest's default, babel-jest. */
export function createJavaScriptTransformer({ babel }: { readonly babel: string }): Transformer {
  const [own, other] = [compiler(), converting(wrap(babel, {}))];
  return picking((file) => (isCompiled(file) ? own : other));
}

function picking(pick: (file: string) => Transformer): Transformer {
  // The built file names the others by their hashes, so it changes with any of them.
  const release = hashOf(readFileSync(fileURLToPath(import.meta.url), 'utf8'));
  return {
    getCacheKey: (text, file, given) => {
      const key = toldPlainly(() => pick(file).getCacheKey(text, file, given));
      const parts = [release, key, file, given.configString, given.instrument, given.supportsStaticESM];
      return hashOf(JSON.stringify(parts));
    },
    process: (text, file, given) => withInlineMap(toldPlainly(() => pick(file).process(text, file, given))),
  };
}

/** Jest buries an error that is named SyntaxError under its advice on Babel. */
function toldPlainly<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    // Babel's own errors have a code, and the advice fits them.
    if (error instanceof SyntaxError && !('reasonCode' in error)) error.name = 'CompileError';
    throw error;
  }
}

function hashOf(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 32);
}

/** Coverage takes the map only as an object, and a debugger and the look-up of types only from the code. */
function withInlineMap(output: Output): Output {
  const { code, map } = output;
  if (typeof map !== 'string') return output;
  const comment = `//# sourceMappingURL=data:application/json;base64,${Buffer.from(map).toString('base64')}`;
  return { code: `${splitMap(code).code}\n${comment}`, map: JSON.parse(map) };
}

/** For JavaScript, which needs at most to become CommonJS. */
const asItIs: Transformer = {
  getCacheKey: (text) => text,
  process(text, file, { supportsStaticESM }) {
    const isReady = supportsStaticESM || (isInstalled(file) && !hasModuleSyntax(file, text));
    return refusingSecondNest(
      file,
      isReady ? { code: text } : forSandbox(file, { code: text }, false),
      supportsStaticESM,
    );
  },
};

/** Without a configuration of its own, Babel leaves `import` and `export` as they are. */
function converting(inner: Transformer): Transformer {
  return {
    getCacheKey: (...args) => inner.getCacheKey(...args),
    process(text, file, options) {
      const output = inner.process(text, file, options);
      if (options.supportsStaticESM || !isEsModule(file, output.code)) return output;
      const { code, map } = splitMap(output.code);
      return forSandbox(file, { code, map: output.map ? JSON.stringify(output.map) : map }, false);
    },
  };
}

/** What a file compiles to depends on those that it imports, so its key is the compiled code. */
function compiler(): Transformer {
  let last: { readonly file: string; readonly compiled: Transformed } | undefined;
  const compile = (file: string, { supportsStaticESM }: FileOptions): Transformed =>
    compileApart(file, supportsStaticESM ? 'module' : formatOf(file));
  return {
    getCacheKey(text, file, options) {
      if (!isCompiled(file)) return text;
      last = { file, compiled: compile(file, options) };
      return last.compiled.code + last.compiled.map;
    },
    process(text, file, options) {
      if (!isCompiled(file)) return asItIs.process(text, file, options);
      return forSandbox(file, last?.file === file ? last.compiled : compile(file, options), options.supportsStaticESM);
    },
  };
}
