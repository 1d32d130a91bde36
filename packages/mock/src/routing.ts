// Where the uses of a real object go. Patches on the object and guards on its class both ask here.
import { isObject } from '@specbean/conditions';
import type { Method } from './members.js';

/** One use of an object's member: a method call, a read or a write. */
export interface Access {
  readonly kind: 'call' | 'get' | 'set';
  readonly key: PropertyKey;
  /** A call's arguments, or the one value written. */
  readonly args: unknown[];
  readonly self: unknown;
  /** Does what the object would have done. */
  readonly real: (args: unknown[]) => unknown;
}

export type Handler = (access: Access) => unknown;

/** May give a handler for a call that no diversion takes. */
export interface Watcher {
  call(object: object, key: PropertyKey): Handler | undefined;
  /** For a guarded method that was taken off its object, and is called on something else or on nothing. */
  looseCall?(method: Function, key: PropertyKey): Handler | undefined;
  /** For a use of a double that was given as an answer in an iteration that has ended. */
  staleUse?(label: string): Handler | undefined;
}

const handlers = new WeakMap<object, Handler>();
let watchers: readonly Watcher[] = [];
/** The call that a handler is dealing with. If it then reaches a guard, it is on its way to the real method. */
let handled: { readonly object: unknown; readonly access: Access } | undefined;

export function handlerOf(object: unknown): Handler | undefined {
  return handlers.get(object as object);
}

export function isDiverted(object: object): boolean {
  return handlers.has(object);
}

/**
 * Until the returned function is called, the handler gets whatever reaches a patch on the object or a guard on its
 * class. It comes ahead of the handler that the object already has.
 */
export function route(object: object, handler: Handler): () => void {
  const outer = handlers.get(object);
  handlers.set(
    object,
    outer ? (access) => handler({ ...access, real: (args) => outer({ ...access, args }) }) : handler,
  );
  return () => {
    if (outer && handlers.has(object)) handlers.set(object, outer);
    else handlers.delete(object);
  };
}

/** Until the returned function is called, the watcher is asked after the earlier ones. */
export function watchCalls(watcher: Watcher): () => void {
  watchers = [...watchers, watcher];
  return () => void (watchers = watchers.filter((each) => each !== watcher));
}

export function isWatching(): boolean {
  return watchers.length > 0;
}

export function handlerFor(object: unknown, key: PropertyKey): Handler | undefined {
  return handlerOf(object) ?? (isObject(object) ? firstOf((watcher) => watcher.call(object, key)) : undefined);
}

export function handlerForLoose(method: Method, key: PropertyKey): Handler | undefined {
  return firstOf((watcher) => watcher.looseCall?.(method, key));
}

export function handlerForStale(label: string): Handler | undefined {
  return firstOf((watcher) => watcher.staleUse?.(label));
}

export function handle(handler: Handler, object: unknown, access: Access): unknown {
  return whileHandling({ object, access }, () => handler(access));
}

export function isHandling(): boolean {
  return handled !== undefined;
}

export function isHandled(self: unknown, key: PropertyKey): boolean {
  return handled?.access.key === key && (handled.access.self === self || handled.object === self);
}

/** Runs a real method, whose own calls are new ones. */
export function runReal<T>(work: () => T): T {
  return whileHandling(undefined, work);
}

function whileHandling<T>(call: typeof handled, work: () => T): T {
  const outer = handled;
  handled = call;
  try {
    return work();
  } finally {
    handled = outer;
  }
}

function firstOf(ask: (watcher: Watcher) => Handler | undefined): Handler | undefined {
  for (const watcher of watchers) {
    const handler = ask(watcher);
    if (handler) return handler;
  }
  return undefined;
}
