import { types } from 'node:util';
import { isOfBuiltIn, type AnyClass, type Invocation, type ModelNode } from '@specbean/core';
import { shown } from './arguments.js';

/** Whether the error is the code's own failure, which a directive may retry or expect. */
export function isExcusable(invocation: Invocation, error: unknown): boolean {
  return ['assertion', 'timeout', 'exception'].includes(invocation.kindOf(error));
}

/** Under a runner's sandbox, the errors of Node's own modules are no instances of the sandbox's `Error`. */
export function isAnyOf(error: unknown, classes: readonly AnyClass[]): boolean {
  return classes.some((type) => error instanceof type || (types.isNativeError(error) && isOfBuiltIn(error, type)));
}

/** `RangeError: too big` */
export function summaryOf(error: unknown): string {
  if (!(error instanceof Error) && !types.isNativeError(error)) return shown(error);
  const name = error.name === 'Error' ? error.constructor.name || error.name : error.name;
  return error.message ? `${name}: ${error.message}` : name;
}

export function conditionFailed(node: ModelNode, directive: string, cause: unknown): Error {
  return node.error(`the condition of @${directive} threw ${summaryOf(cause)}`, { cause });
}
