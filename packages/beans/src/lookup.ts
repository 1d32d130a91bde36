import { asError, type ModelNode } from '@specbean/core';
import type { BootedContext } from './context/context.js';
import { beanName, isNarrowed, tokenName, tokensNear, type BeanSelector } from './token.js';

/** The error for a bean that the app does not know, with the tokens that the user may have meant. */
export function unknownBean(context: BootedContext, source: ModelNode, bean: BeanSelector, mend: string): Error {
  const { app, definition } = context;
  const { token } = bean;
  const cause = `${definition.adapter.name} does not provide ${beanName(bean)}`;
  if (isNarrowed(bean) && app.inspect({ token }).provided) {
    return source.error(`${cause}, though it provides ${tokenName(token)}. Correct or remove the narrowing option.`);
  }
  const near = [...new Set(tokensNear(token, app.tokens()).map(tokenName))];
  const twin = near.includes(tokenName(token))
    ? ' It has another token of that name: import the one that it uses.'
    : '';
  const hint = near.length > 0 ? ` Near ones: ${near.join(', ')}.` : '';
  return source.error(`${cause}.${hint}${twin} ${mend}`);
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
    await context.build(async () => (value = await resolve()));
    return { value };
  } catch (cause) {
    const { name } = context.definition.adapter;
    throw source.error(`${name} could not give ${beanName(bean)}: ${asError(cause).message}`, { cause });
  }
}
