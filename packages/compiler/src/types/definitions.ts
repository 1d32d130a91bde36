// Ties the classes of the running program to their declarations. A name will not do, since two classes may share one.
import type * as Inspector from 'node:inspector';
import Module, {
  SourceMap,
  createRequire,
  findSourceMap,
  type SourceMapPayload,
  type SourceMapping,
} from 'node:module';
import { isAbsolute } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { AnyClass } from '@specbean/core';
import type { LoadingModule } from '../loader/required-modules.js';
import { isInstalled } from '../project/files.js';
import type { ClassDeclaration, Definition, Place } from './descriptions.js';

type Exports = Record<string, unknown>;

const require = createRequire(import.meta.url);
const HANDOVER = 'specbean.inspected';
const definitions = new WeakMap<Function, Definition | undefined>();
const scripts = new Map<string, string>();
const mapUrls = new Map<string, string>();
const namespaces = new Map<string, Exports | undefined>();

/** Where the class or function was written. Only V8's inspector knows. */
export function definitionOf(value: Function): Definition | undefined {
  if (!definitions.has(value)) {
    const place = placeOf(value);
    const isClass = /^class\b/.test(Function.prototype.toString.call(value)) || /^\p{Lu}/u.test(value.name);
    definitions.set(value, place && { ...place, name: value.name, isClass });
  }
  return definitions.get(value);
}

/** Whether that is the declaration of this very class. */
export function declares({ file, name, lines: [first, last] }: ClassDeclaration, type: AnyClass): boolean {
  if (type.name !== name) return false;
  const definition = definitionOf(type);
  const isAmbient = /\.d\.[cm]?ts$/.test(file);
  if (!definition) return isAmbient;
  if (!isAmbient) return definition.file === file && first <= definition.line && definition.line <= last;
  const owner = packageOf(file);
  return owner ? owner === packageOf(definition.file) : scriptOf(file) === definition.file;
}

/** The declared class, if a module that is loaded already exports it. */
export function classOf(
  { file, name, isTopLevel }: ClassDeclaration,
  exportsOf?: (file: string) => unknown,
): AnyClass | undefined {
  if (!isTopLevel) return undefined;
  const script = scriptOf(file);
  const exported =
    ((exportsOf?.(script) ?? require.cache[script]?.exports) as Exports | undefined) ?? namespaceOf(script);
  const found = [exported?.[name], exported?.['default'], exported];
  return found.find((each): each is AnyClass => typeof each === 'function' && each.name === name);
}

/** The name of the installed package that the file is part of, or that it has the types of. */
export function packageOf(file: string): string | undefined {
  const name = /.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(file.replaceAll('\\', '/'))?.[1];
  return name?.replace(/^@types\/(.+)__/, '@$1/').replace(/^@types\//, '');
}

function scriptOf(file: string): string {
  return file.replace(/\.d\.([cm]?)ts$/, '.$1js');
}

function placeOf(value: Function): Place | undefined {
  const location = locationOf(value);
  if (!location) return undefined;
  if (!scripts.has(location.scriptId)) listScripts();
  const script = scripts.get(location.scriptId);
  if (!script) return undefined;
  const { lineNumber, columnNumber = 0 } = location;
  const entry = isInstalled(script)
    ? undefined
    : (findSourceMap(script) ?? inlineMapOf(location.scriptId))?.findEntry(lineNumber, columnNumber);
  if (!entry || !isMapped(entry)) return { file: script, line: lineNumber + 1, column: columnNumber + 1 };
  const file = pathOf(entry.originalSource) ?? script;
  return file ? { file, line: entry.originalLine + 1, column: entry.originalColumn + 1 } : undefined;
}

/** Node knows no source map of what vitest or jest evaluate. */
function inlineMapOf(scriptId: string): SourceMap | undefined {
  const encoded = /^data:[^,]*;base64,(.*)/.exec(mapUrls.get(scriptId) ?? '')?.[1];
  return encoded ? new SourceMap(JSON.parse(Buffer.from(encoded, 'base64').toString()) as SourceMapPayload) : undefined;
}

function isMapped(entry: object): entry is SourceMapping {
  return 'originalSource' in entry;
}

function locationOf(value: Function): Inspector.Debugger.Location | undefined {
  let location: Inspector.Debugger.Location | undefined;
  Reflect.set(globalThis, Symbol.for(HANDOVER), value);
  inspecting((session) => {
    session.post('Runtime.evaluate', { expression: `globalThis[Symbol.for('${HANDOVER}')]` }, (_, evaluated) => {
      const objectId = evaluated?.result.objectId ?? '';
      session.post('Runtime.getProperties', { objectId, ownProperties: true }, (__, properties) => {
        const found = properties?.internalProperties?.find(({ name }) => name === '[[FunctionLocation]]');
        location = found?.value?.value as typeof location;
      });
    });
  });
  Reflect.deleteProperty(globalThis, Symbol.for(HANDOVER));
  return location;
}

function listScripts(): void {
  inspecting((session) => {
    session.on('Debugger.scriptParsed', ({ params }) => {
      scripts.set(params.scriptId, pathOf(params.url) ?? '');
      if (params.sourceMapURL && !isInstalled(params.url)) mapUrls.set(params.scriptId, params.sourceMapURL);
    });
    session.post('Debugger.enable');
    session.post('Debugger.disable');
  });
}

/** A session with the thread's own inspector opens no port, and answers before `post` returns. */
function inspecting(use: (session: Inspector.Session) => void): void {
  if (!process.features.inspector) return;
  const session = new (process.getBuiltinModule('node:inspector').Session)();
  session.connect();
  try {
    use(session);
  } finally {
    session.disconnect();
  }
}

function pathOf(url: string): string | undefined {
  return url.startsWith('file:') ? fileURLToPath(url) : isAbsolute(url) ? url : undefined;
}

function namespaceOf(file: string): Exports | undefined {
  if (!namespaces.has(file)) {
    const isLoaded = (): boolean => [...scripts.values()].includes(file);
    if (!isLoaded()) listScripts();
    namespaces.set(file, isLoaded() ? importLoaded(file) : undefined);
  }
  return namespaces.get(file);
}

/** An ES module that is loaded can be imported at once, with no hook asked and nothing compiled. */
function importLoaded(file: string): Exports | undefined {
  const probe = new Module(`${file}.namespace.mjs`) as LoadingModule;
  try {
    probe._compile(`export * as namespace from ${JSON.stringify(pathToFileURL(file).href)};`, probe.id, 'module');
    return (probe.exports as { namespace: Exports }).namespace;
  } catch {
    // It awaits at its top level, or is still loading. The stub then has the class's members but is no instance.
    return undefined;
  }
}
