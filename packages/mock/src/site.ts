import { readFileSync } from 'node:fs';
import { dirname, isAbsolute, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

/** A place in the user's source. Lines and columns count from 1. */
export interface Position {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** A captured stack. It is formatted, through source maps, only when read. */
export interface Site {
  readonly stack?: string;
}

/** Captures the place from which `callee` was called. */
export function captureSite(callee: Function, frames = 1): Site {
  const site = {};
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = frames;
  if (hasForeignFormat()) inNodesFormat(() => Error.captureStackTrace(site, callee));
  else Error.captureStackTrace(site, callee);
  Error.stackTraceLimit = limit;
  return site;
}

/**
 * Makes a function for one place in the source, or for any.
 * @param site gives the place from which the function is being called.
 * @param method what that place calls on the result, if anything: `send` in `calls(1, mailer).send()`.
 */
type Maker = (site: () => Site, method?: string) => Function;

const BUSY = 8;
const makers = new WeakMap<Function, Maker>();

/** Makes a function that can ask for the place from which it was called. */
export function takingSite(make: Maker): Function {
  const taking = make(() => captureSite(taking));
  makers.set(taking, make);
  return taking;
}

/**
 * For the transform, which knows that only one place in the source will call the result. A busy place is remembered,
 * since capturing costs more than all else that a mock does.
 */
export function atOnePlace(callee: Function, method?: string): Function {
  const make = makers.get(callee);
  if (!make) return callee;
  let known: Site | undefined;
  let uses = 0;
  // A captured stack holds the `this` of its frames, so only its text may be kept. Making that pays for a busy place.
  const site = (): Site =>
    ++uses < BUSY ? captureSite(taking) : (known ??= { stack: framesOf(captureSite(taking)).join('\n') });
  const taking = make(site, method);
  return taking;
}

export function framesOf(site: Site | undefined): string[] {
  const stack = hasForeignFormat() ? inNodesFormat(() => site?.stack) : site?.stack;
  return typeof stack === 'string' ? stack.split('\n').filter((line) => /^\s+at /.test(line)) : [];
}

const LOADER = Symbol.for('specbean.loader');

/** Only Node has the loader's source maps. With source-map-support or its like, a place would be another line's. */
function hasForeignFormat(): boolean {
  const format = Reflect.get(Error, 'prepareStackTrace') as Function | undefined;
  return format !== undefined && format?.name !== 'ErrorPrepareStackTrace' && LOADER in globalThis;
}

/** Some versions of V8 format a stack when it is captured, and others when it is first read. */
function inNodesFormat<T>(work: () => T): T {
  const format: unknown = Reflect.get(Error, 'prepareStackTrace');
  Reflect.set(Error, 'prepareStackTrace', undefined);
  try {
    return work();
  } finally {
    Reflect.set(Error, 'prepareStackTrace', format);
  }
}

/** The stack of the running code, from the first frame outside specbean on. */
export function captureCaller(frames: number): Site {
  const all = framesOf(captureSite(captureSite, frames + 20));
  const [own, ...others] = all.map((stack) => positionsOf({ stack })[0]?.file);
  const start = own ? others.findIndex((file) => file && !file.startsWith(dirname(own) + sep)) + 1 : 0;
  return { stack: all.slice(start, start + frames).join('\n') };
}

/** ` at file:line` for the code that has called into specbean, and the project's nearest line if that is a library's. */
export function callersPlace(): string {
  const callers = outsideCallers(50);
  const places = new Set([callers[0], callers.find((each) => !isInLibrary(each))]);
  const [first, second] = [...places].flatMap((each) => (each ? printPosition(each) : []));
  return first ? ` at ${first}${second ? `, from ${second}` : ''}` : '';
}

export function isCalledByLibrary(): boolean {
  const [caller] = outsideCallers(16);
  return !caller || isInLibrary(caller);
}

/** The published package is one folder. */
function outsideCallers(frames: number): Position[] {
  const own = dirname(fileURLToPath(import.meta.url)) + sep;
  return positionsOf(captureSite(outsideCallers, frames)).filter(
    ({ file }) => !file.startsWith(own) && !file.startsWith('node:'),
  );
}

function isInLibrary({ file }: Position): boolean {
  return file.split(/[\\/]/).includes('node_modules');
}

export function positionsOf(site: Site | undefined): Position[] {
  return framesOf(site).flatMap((frame) => {
    const [, place, line, column] = /^\s+at (?:async )?(?:[^(]*? \()?(.+):(\d+):(\d+)\)?$/.exec(frame) ?? [];
    if (!place) return [];
    const file = place.startsWith('file:') ? fileURLToPath(place) : place;
    return [{ file, line: Number(line), column: Number(column) }];
  });
}

/** `test/checkout.spec.ts:12` */
export function printPosition({ file, line }: Position): string {
  const near = isAbsolute(file) ? relative(process.cwd(), file) : file;
  return `${near.startsWith('..') ? file : near}:${line}`;
}

/** The file's lines from the position's on; none if it cannot be read, as with evaluated code. */
export function linesFrom({ file, line }: Position): string[] {
  try {
    return readFileSync(file, 'utf8')
      .split(/\r\n?|\n/)
      .slice(line - 1);
  } catch {
    return [];
  }
}

/** The chain of calls that starts with `calls(` at the position, on one line. */
export function declarationAt(position: Position): string | undefined {
  const lines = linesFrom(position).slice(0, 40);
  const starts = [...(lines[0] ?? '').matchAll(/\bcalls[<(]/g)].map(({ index }) => index);
  const start = starts.findLast((index) => index < position.column) ?? starts[0];
  if (start === undefined) return undefined;
  const tokens = /\/\/.*|\/\*[^]*?\*\/|(["'`])(?:\\[^]|(?!\1)[^\\])*\1|(?<=[(,:]\s*)\/(?:\\.|[^/\n])+\/|\s+|[^]/g;
  const source = lines.join('\n').slice(start);
  let text = '';
  let depth = 0;
  for (const { 0: token, index } of source.matchAll(tokens)) {
    if (/^\/[/*]/.test(token)) continue;
    const next = source.slice(index + token.length);
    if (/^\s/.test(token)) {
      if (depth === 0 && !/^(\.|\/[/*])/.test(next)) break;
      if (depth > 0 && !/[([ ]$/.test(text) && !/^[)\].]/.test(next)) text += ' ';
      continue;
    }
    if (depth === 0 && /^[)\]};,]$/.test(token)) break;
    if (token === ',' && /^\s*\n\s*[)\]}]/.test(next)) continue;
    if (/^[([{]$/.test(token)) depth++;
    if (/^[)\]}]$/.test(token)) depth--;
    text += token;
  }
  if (depth > 0) return undefined;
  return text.length > 240 ? `${text.slice(0, 239)}…` : text;
}
