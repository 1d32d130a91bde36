import { inspect, types } from 'node:util';
import { identityOf, isObject, principalOf } from './identity.js';
import { asMatcher } from './matcher.js';
import { classNameOf, isPlain, isoTextOf, keysOf, timeOf } from './shape.js';

interface Printer {
  readonly multiline: boolean;
  readonly maxDepth: number;
  readonly maxString: number;
  readonly ancestors: object[];
  /** Characters, or lines if multi-line, that may still be written. */
  room: number;
}

/** The value on one line of at most `maxLength` characters. It runs no getter, records no call and never throws. */
export function printValue(value: unknown, maxLength = 200): string {
  const text = print(value, { multiline: false, maxDepth: 4, maxString: maxLength, ancestors: [], room: maxLength });
  const line = text.includes('\n') ? text.replace(/\s*\n\s*/g, ' ') : text;
  return line.length > maxLength ? `${line.slice(0, maxLength - 1).replace(/[\ud800-\udbff]$/, '')}…` : line;
}

/** The value with one entry a line and keys sorted, fit for a line diff. Entries past `maxLines` are only counted. */
export function printLines(value: unknown, maxLines = 1000): string {
  return print(value, { multiline: true, maxDepth: 20, maxString: 1000, ancestors: [], room: maxLines });
}

/** Keys as they are written after an object: `.items[0]['first name']`. */
export function printPath(path: readonly PropertyKey[]): string {
  return path.map((key) => (isIdentifier(key) ? `.${key}` : `[${printValue(key)}]`)).join('');
}

function print(value: unknown, printer: Printer): string {
  if (!isObject(value)) return printPrimitive(value, printer.maxString);
  try {
    const named = identityOf(value)?.label ?? asMatcher(value)?.toString();
    if (named !== undefined) return named;
    const principal = principalOf(value);
    if (!isObject(principal)) return print(principal, printer);
    return printAtom(principal, printer) ?? printStructure(principal, printer);
  } catch {
    return '[unprintable]';
  }
}

function printPrimitive(value: unknown, maxString: number): string {
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'string') return Object.is(value, -0) ? '-0' : String(value);
  const head = value.length > maxString ? value.slice(0, maxString) : value;
  const quoted = /^[ -&(-[\]-~]*$/.test(head) ? `'${head}'` : inspect(head, { breakLength: Infinity });
  return head === value ? quoted : `${quoted}… ${value.length - maxString} more`;
}

function printAtom(value: object, printer: Printer): string | undefined {
  if (typeof value === 'function') {
    const kind = Function.prototype.toString.call(value).startsWith('class') ? 'class' : 'Function';
    return typeof value.name === 'string' && value.name ? `[${kind} ${value.name}]` : `[${kind}]`;
  }
  if (isPlain(value) || Array.isArray(value)) return undefined;
  if (types.isDate(value)) return Number.isNaN(timeOf(value)) ? 'Invalid Date' : isoTextOf(value);
  if (types.isRegExp(value)) return String(value);
  if (types.isBoxedPrimitive(value)) return `${classNameOf(value)}(${print(value.valueOf(), printer)})`;
  if (types.isPromise(value)) return 'Promise';
  if (value instanceof URL || value instanceof URLSearchParams) {
    return `${classNameOf(value)}(${print(value.toString(), printer)})`;
  }
  return undefined;
}

function printStructure(value: object, printer: Printer): string {
  if (printer.ancestors.includes(value)) return '[Circular]';
  const isTooDeep = printer.ancestors.length >= printer.maxDepth;
  if (isTooDeep) return `[${Array.isArray(value) ? 'Array' : classNameOf(value)}]`;
  printer.ancestors.push(value);
  try {
    return printContents(value, printer);
  } finally {
    printer.ancestors.pop();
  }
}

function printContents(value: object, printer: Printer): string {
  const show = (item: unknown): string => print(item, printer);
  if (Array.isArray(value)) {
    return enclose('[', ']', value.keys(), value.length, (index) => printField(value, index, printer), printer);
  }
  const name = isPlain(value) ? '' : classNameOf(value);
  if (name) {
    const items = itemsOf(value);
    if (items) return enclose(`${name} [`, ']', items, items.length, show, printer);
    if (types.isSet(value)) return enclose(`${name} {`, '}', value, value.size, show, printer);
    if (types.isMap(value)) {
      return enclose(`${name} {`, '}', value, value.size, ([key, item]) => `${show(key)} => ${show(item)}`, printer);
    }
  }
  const keys = keysOf(value);
  if (printer.multiline) keys.sort((one, other) => (String(one) < String(other) ? -1 : 1));
  const field = (key: string | symbol): string => `${printKey(key)}: ${printField(value, key, printer)}`;
  if (name && (types.isNativeError(value) || value instanceof Error)) {
    const head = `${name}(${show(value.message)})`;
    const hidden = ['cause', 'errors'].filter((key) => Object.hasOwn(value, key) && !keys.includes(key));
    const all = [...keys, ...hidden];
    return all.length === 0 ? head : enclose(`${head} {`, '}', all, all.length, field, printer);
  }
  return enclose(name ? `${name} {` : '{', '}', keys, keys.length, field, printer);
}

function itemsOf(value: object): (Iterable<unknown> & { length: number }) | undefined {
  if (types.isTypedArray(value)) return value;
  if (types.isDataView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  return types.isAnyArrayBuffer(value) ? new Uint8Array(value) : undefined;
}

function printField(owner: object, key: PropertyKey, printer: Printer): string {
  const member = Reflect.getOwnPropertyDescriptor(owner, key);
  if (member?.get) return '[Getter]';
  return member?.set ? '[Setter]' : print(member?.value, printer);
}

function enclose<T>(
  open: string,
  close: string,
  items: Iterable<T>,
  size: number,
  show: (item: T) => string,
  printer: Printer,
): string {
  if (size === 0) return open + close;
  const parts: string[] = [];
  for (const item of items) {
    // The margin leaves room to say how many entries follow.
    if (printer.room <= (printer.multiline ? 0 : 30) && parts.length > 0) break;
    const before = printer.room;
    const part = show(item);
    printer.room = printer.multiline ? printer.room - 1 : before - part.length - 2;
    parts.push(part);
  }
  if (parts.length < size) parts.push(`… ${size - parts.length} more`);
  if (printer.multiline) return `${open}\n${parts.map((part) => `${part.replace(/^/gm, '  ')},\n`).join('')}${close}`;
  return close === '}' ? `${open} ${parts.join(', ')} }` : `${open}${parts.join(', ')}]`;
}

function printKey(key: string | symbol): string {
  if (isIdentifier(key)) return key;
  return typeof key === 'symbol' ? `[${String(key)}]` : printPrimitive(key, 100);
}

function isIdentifier(key: PropertyKey): key is string {
  return typeof key === 'string' && /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(key);
}
