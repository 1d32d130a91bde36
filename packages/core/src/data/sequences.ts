import { types } from 'node:util';
import { printValue } from '@specbean/conditions';
import { Failures } from '../failures.js';
import { DataError, readerOf, tooManyRows, type Reader } from './provider.js';

/** An item in a box, because a generator would await a promise that is itself the item. */
export type Item = readonly [unknown];

/** Reads a provider, or any iterable, async iterable or promise of one. `what` names it in errors. */
export function itemsOf(source: unknown, what: string): Reader<Item> {
  const { all } = readerOf(source) ?? {
    all: isInMemory(source) ? (limit: number) => inMemory(source, limit) : undefined,
  };
  // It may reject long before its feature runs, and is reported then.
  if (types.isPromise(source)) source.catch(() => {});
  return { all: all && ((limit) => all(limit).map((item) => [item])), stream: (limit) => stream(source, what, limit) };
}

function isInMemory(source: unknown): source is Iterable<unknown> {
  return Array.isArray(source) || types.isSet(source) || types.isMap(source) || typeof source === 'string';
}

function inMemory(source: Iterable<unknown>, limit: number): unknown[] {
  const items = [...source];
  if (items.length > limit) throw tooManyRows(limit);
  return items;
}

async function* stream(given: unknown, what: string, limit: number): AsyncGenerator<Item> {
  const source: unknown = await given;
  const iterator = iteratorOf(readerOf(source)?.stream(limit) ?? source, what);
  const failures = new Failures();
  let count = 0;
  try {
    for (let step = await iterator.next(); !step.done; step = await iterator.next()) {
      if (++count > limit) throw tooManyRows(limit);
      yield [step.value];
    }
  } catch (error) {
    failures.add(error);
  } finally {
    await failures.attempt('closing the data', () => iterator.return?.());
    await failures.attempt('closing the data', () => close(source));
    failures.throwIfAny();
  }
}

function iteratorOf(source: unknown, what: string): Iterator<unknown> | AsyncIterator<unknown> {
  const iterable = Object(source) as Partial<Iterable<unknown> & AsyncIterable<unknown>>;
  const iterator = iterable[Symbol.asyncIterator]?.() ?? iterable[Symbol.iterator]?.();
  if (iterator) return iterator;
  throw new DataError(
    `${what} is ${printValue(source)}, which cannot be iterated. Give an array, or any other iterable.`,
  );
}

function close(source: unknown): unknown {
  const closable = Object(source) as Record<PropertyKey, unknown>;
  // A stream is destroyed with its iterator.
  if (typeof closable.pipe === 'function') return undefined;
  const method = [Symbol.asyncDispose, Symbol.dispose, 'close']
    .map((key) => closable[key])
    .find((each) => typeof each === 'function');
  return (method as (() => unknown) | undefined)?.call(source);
}
