import { types } from 'node:util';
import { asError, type ModelNode } from '@specbean/core';
import { currentSession } from '@specbean/mock';
import type { BeanState } from './adapter.js';
import type { BootedContext } from './context/context.js';
import { whyMisnamed } from './misnaming.js';
import type { Swap } from './swap/swap.js';
import { beanName, isMisspelling, isNarrowed, tokenName, tokensNear, type BeanSelector } from './token.js';

/** The error for a bean that the app does not know, with the tokens that the user may have meant. */
function unknownBean(context: BootedContext, source: ModelNode, bean: BeanSelector, mend: string): Error {
  const { app, definition } = context;
  const { token } = bean;
  const cause = `${definition.adapter.name} does not provide ${beanName(bean)}`;
  if (isNarrowed(bean) && app.inspect({ token }).provided) {
    return source.error(`${cause}, though it provides ${tokenName(token)}. Correct or remove the narrowing option.`);
  }
  const misnamed = whyMisnamed(context, token);
  if (misnamed) return source.error(misnamed);
  const near = [...new Set(tokensNear(token, app.tokens()).map(tokenName))];
  const twin = near.includes(tokenName(token))
    ? ' It has another token of that name: import the one that it uses.'
    : '';
  const hint = near.length > 0 ? ` Near ones: ${near.join(', ')}.` : '';
  return source.error(`${cause}.${hint}${twin} ${mend}`);
}

/**
 * For a bean that the app does not know yet. A child container may still provide it, so where the app can have those,
 * the iteration fails only as it ends. A likely slip fails now, before the real bean can do harm.
 */
export function requireKnown(
  swap: Swap,
  source: ModelNode,
  bean: BeanSelector,
  isKnown: (state: BeanState) => boolean,
  mend: string,
): void {
  const { context } = swap;
  const { app, definition } = context;
  const mayCome =
    definition.adapter.hasChildren &&
    !app.inspect({ token: bean.token }).provided &&
    !isMisspelling(bean.token, app.tokens());
  if (!mayCome) throw unknownBean(context, source, bean, mend);
  if (swap.isInterlude) return;
  const check = (): void => {
    if (!isKnown(app.inspect(bean))) swap.fail(unknownBean(context, source, bean, mend));
  };
  currentSession()?.reviews.push({ afterFeature: async () => check() });
  // After a failed setup no feature runs.
  swap.onRestore(check);
}

/** The bean, or all of its registrations, as the app gives them now. */
export async function fetchBean(
  context: BootedContext,
  source: ModelNode,
  bean: BeanSelector,
  all = false,
): Promise<{ readonly value: unknown }> {
  const { app } = context;
  checkKnown(context, source, bean);
  if (all && !app.getAll) {
    throw source.error(`${context.definition.adapter.name} has no multi-bindings. Remove all: true.`);
  }
  return resolveBean(context, source, bean, () => (all ? app.getAll?.(bean) : app.get(bean)));
}

/** As `fetchBean`, for a caller that cannot wait. `mend` is for a bean that takes time. */
export function fetchBeanNow(context: BootedContext, source: ModelNode, bean: BeanSelector, mend: string): unknown {
  checkKnown(context, source, bean);
  const { app } = context;
  let value: unknown;
  const stop = context.builds.watch();
  try {
    value = app.getNow ? app.getNow(bean) : app.get(bean);
  } catch (cause) {
    const isSlow = /\basync/i.test(asError(cause).message);
    throw notGiven(context, source, bean, cause, isSlow ? `\n${mend}` : '');
  } finally {
    stop();
  }
  if (!types.isPromise(value)) return given(context, value);
  value.catch(() => {});
  throw source.error(`${context.definition.adapter.name} builds ${beanName(bean)} asynchronously. ${mend}`);
}

/** A lazy container builds here, which is part of its boot. */
export async function resolveBean(
  context: BootedContext,
  source: ModelNode,
  bean: BeanSelector,
  resolve: () => unknown,
): Promise<{ readonly value: unknown }> {
  let value: unknown;
  try {
    await context.build(() => {
      value = resolve();
      return isThenable(value) ? Promise.resolve(value).then((bean) => void (value = bean)) : undefined;
    });
    return { value: given(context, value) };
  } catch (cause) {
    throw notGiven(context, source, bean, cause);
  }
}

function given(context: BootedContext, value: unknown): unknown {
  if (Object(value) === value) context.keptBySpec.add(value as object);
  return value;
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | undefined)?.then === 'function';
}

function checkKnown(context: BootedContext, source: ModelNode, bean: BeanSelector): void {
  const { provided, asked } = context.app.inspect(bean);
  if (!provided && !asked && !context.isReplaced(bean)) {
    throw unknownBean(context, source, bean, 'Correct the token, or register the bean.');
  }
}

function notGiven(context: BootedContext, source: ModelNode, bean: BeanSelector, cause: unknown, mend = ''): Error {
  const { name } = context.definition.adapter;
  return source.error(`${name} could not give ${beanName(bean)}: ${asError(cause).message}${mend}`, { cause });
}
