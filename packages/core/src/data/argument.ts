import type { FeatureNode } from '../model/spec.js';
import type { DataRow } from './provider.js';

const DESTRUCTURING = /^(?:async\s+)?(?:'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|[^('"]*)\s*\(\s*\{([^]*?)\}\s*[,)]/;

/** How a feature takes its row apart. */
interface Pattern {
  readonly text: string;
  /** If it is a list of names and no more. */
  readonly names: readonly string[] | undefined;
}

const patterns = new WeakMap<Function, Pattern | undefined>();

/** A copy, so that what one iteration changes in its row is not seen by another feature. */
export function copyOfRow(row: DataRow): DataRow {
  return Object.getPrototypeOf(row) === Object.prototype ? { ...row } : row;
}

/**
 * A variable that the feature destructures and the data lacks would silently be undefined. The guard is only put where
 * the row is taken apart at once, so that no other code meets it.
 */
export function guardRow(feature: FeatureNode, method: Function, row: unknown): unknown {
  if (!patterns.has(method)) patterns.set(method, patternOf(method));
  const pattern = patterns.get(method);
  if (!pattern || typeof row !== 'object' || row === null || pattern.names?.every((name) => name in row)) return row;
  return new Proxy(row, {
    get(target, key): unknown {
      if (typeof key === 'symbol' || key in target || hasDefault(pattern.text, key)) return Reflect.get(target, key);
      throw feature.error(
        `it takes ${key}, but its data has only: ${Object.keys(target).join(', ')}. Correct the name.`,
      );
    },
  });
}

function patternOf(method: Function): Pattern | undefined {
  const text = DESTRUCTURING.exec(Function.prototype.toString.call(method))?.[1];
  if (text === undefined) return undefined;
  return { text, names: /^[\w$\s,]*$/.test(text) ? (text.match(/[\w$]+/g) ?? []) : undefined };
}

function hasDefault(pattern: string, key: string): boolean {
  return pattern.split(',').some((part) => part.includes('=') && part.split(/[:=]/)[0]?.trim() === key);
}
