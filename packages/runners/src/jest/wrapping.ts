import { createRequire } from 'node:module';
import { join } from 'node:path';
import { chainMaps, isTypeScript, splitMap, transform, type Transformed } from '@specbean/compiler';
import { SpecError } from '@specbean/core';
import type { FileOptions, Output, Transformer } from './transformer.js';

type Inner = Pick<Transformer, 'process'> & Partial<Transformer>;
type Exported = Partial<Inner> & { createTransformer?(options: object): Inner };

/** Gives the other transformer specs as the transform has rewritten them, and all else as it is. */
export function wrap(name: string, innerOptions: object): Transformer {
  let loaded: Inner | undefined;
  const inner = ({ config }: FileOptions): Inner => (loaded ??= load(name, innerOptions, config.rootDir));
  // Jest adds coverage to what comes out.
  const forInner = (options: FileOptions): FileOptions =>
    ({ ...options, instrument: false, transformerConfig: innerOptions }) as FileOptions;
  return {
    getCacheKey(text, file, options) {
      const key = inner(options).getCacheKey?.(text, file, forInner(options)) ?? text;
      return key + (rewrite(text, file)?.code ?? '');
    },
    process(text, file, options) {
      const compile = (source: string): Output => inner(options).process(source, file, forInner(options));
      const rewritten = rewrite(text, file);
      if (!rewritten) return compile(text);
      // Generated code has no types to check, so ts-jest gets the source too: first, as it reads a file that is new to
      // it from the disk, whatever it is given; and last, as other files see it.
      const isChecking = /ts-jest/.test(name);
      if (isChecking) compile(text);
      const { code, map } = compile(rewritten.code);
      if (isChecking) compile(text);
      const output = splitMap(code);
      const outputMap = map ? (typeof map === 'string' ? map : JSON.stringify(map)) : output.map;
      return { code: output.code, map: outputMap && chainMaps(file, text, [outputMap, rewritten.map]) };
    },
  };
}

function rewrite(text: string, file: string): Transformed | undefined {
  const transformed = isTypeScript(file) ? transform({ file, text: text.replace(/^\uFEFF/, '') }) : undefined;
  if (!transformed) return undefined;
  const map = JSON.parse(transformed.map) as { mappings: string };
  return {
    code: `// @ts-nocheck\n${transformed.code.replace(/^#!/, '//')}`,
    map: JSON.stringify({ ...map, mappings: `;${map.mappings}` }),
  };
}

function checkTypeScriptOf(tsJest: string): void {
  const { version } = createRequire(tsJest)('typescript/package.json') as { version: string };
  if (Number.parseInt(version) < 7) return;
  throw new SpecError(
    `ts-jest cannot run on TypeScript ${version}, which has no compiler API for it. ` +
      'Remove wrap, so that specbean compiles, or install TypeScript 5 or 6.',
  );
}

function load(name: string, options: object, rootDir: string): Inner {
  const require = createRequire(join(rootDir, 'package.json'));
  let file: string;
  try {
    file = require.resolve(name.replace('<rootDir>', rootDir));
  } catch (cause) {
    throw new SpecError(`specbean/jest is to wrap ${name}, which is not found. Install it, or remove wrap.`, { cause });
  }
  if (/ts-jest/.test(name)) checkTypeScriptOf(file);
  const exported = require(file) as Exported & { default?: Exported };
  const module = exported.default ?? exported;
  const inner = module.createTransformer?.(options) ?? module;
  if (typeof inner.process === 'function') return inner as Inner;
  throw new SpecError(
    `specbean/jest cannot wrap ${name}, which is no synchronous transformer. Use ts-jest or @swc/jest.`,
  );
}
