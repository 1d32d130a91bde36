import type { FeatureNode } from '../model/spec.js';
import type { DataRow } from './provider.js';

const DESTRUCTURING = /^(?:async\s+)?(?:'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|[^('"]*)\s*\(\s*\{([^]*?)\}\s*[,)]/;

const patterns = new WeakMap<Function, string | undefined>();

/** A copy, so that what one iteration changes in its row is not seen by another feature. */
export function copyOfRow(row: DataRow): DataRow {
  return Object.getPrototypeOf(row) === Object.prototype ? { ...row } : row;
}

/**
 * A variable that the feature destructures and the data lacks would silently be undefined. The guard is only put where
 * the row is taken apart at once, so that no other code meets it.
 */
export function guardRow(feature: FeatureNode, method: Function, row: unknown): unknown {
  if (!patterns.has(method)) patterns.set(method, DESTRUCTURING.exec(Function.prototype.toString.call(method))?.[1]);
  const pattern = patterns.get(method);
  if (pattern === undefined || typeof row !== 'object' || row === null) return row;
  return new Proxy(row, {
    get(target, key): unknown {
      if (typeof key === 'symbol' || key in target || hasDefault(pattern, key)) return Reflect.get(target, key);
      throw feature.error(
        `it takes ${key}, but its data has only: ${Object.keys(target).join(', ')}. Correct the name.`,
      );
    },
  });
}

function hasDefault(pattern: string, key: string): boolean {
  return pattern.split(',').some((part) => part.includes('=') && part.split(/[:=]/)[0]?.trim() === key);
}
