// To parse and compile specbean's own code is the largest part of what it adds to a small run. Node's compile cache
// came with version 22, and is for the whole process or not at all.
import { readFileSync } from 'node:fs';
import Module, { createRequire } from 'node:module';
import { basename, dirname } from 'node:path';
import { Script } from 'node:vm';
import { isOurs } from '../project/files.js';
import { digestOf } from './digest.js';
import { Slot } from './entries.js';
import { hasCacheFolder } from './folder.js';

type Load = (module: NodeJS.Module, file: string) => void;

/** In bytes. A smaller file is compiled sooner than its entry is read. */
const WORTHWHILE = 8000;
const unsaved: (() => void)[] = [];

/** Makes `require` keep V8's bytecode of specbean's own files. A first run is spared the cost of writing it. */
export function cacheOwnBytecode(): void {
  if (!hasCacheFolder()) return;
  const { _extensions: loaders } = Module as unknown as { _extensions: { '.js': Load } };
  const loadByNode = loaders['.js'];
  loaders['.js'] = (module, file) => {
    // A script made here cannot call `import()`. The build leaves that to this one file.
    if (!isOurs(file) || !file.endsWith('.cjs') || basename(file) === 'import.cjs') return loadByNode(module, file);
    const run = scriptOf(file).runInThisContext() as (...args: unknown[]) => void;
    run.call(module.exports, module.exports, createRequire(file), module, file, dirname(file));
  };
}

function scriptOf(file: string): Script {
  const source = readFileSync(file);
  const code = Module.wrap(source.toString());
  if (source.length < WORTHWHILE) return new Script(code, { filename: file });
  // Of the source, V8 itself compares only the length.
  const slot = new Slot<null>('bytecode', `${process.version} ${process.arch} ${file}`, digestOf(source));
  const cachedData = slot.read()?.bytes;
  const script = new Script(code, { filename: file, cachedData });
  if (cachedData && !script.cachedDataRejected) return script;
  // At the end, it holds the functions that were called too.
  if (unsaved.length === 0) process.once('exit', () => unsaved.forEach((save) => save()));
  unsaved.push(() => slot.write({ facts: null, bytes: script.createCachedData() }));
  return script;
}
