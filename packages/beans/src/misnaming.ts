import type { ModelNode } from '@specbean/core';
import type { BootedContext } from './context/context.js';
import { beanOf, type BeanPlan } from './plan.js';
import { sourceOf, type Replacement } from './swap/replacement.js';
import { tokenName, type Token } from './token.js';

/** Throws for a token that the app would take, while the bean that it was meant for stays real. */
export function refuseMisnamed(context: BootedContext, plan: BeanPlan, replacements: readonly Replacement[]): void {
  const named: { token: Token; source: ModelNode; isAdded?: boolean }[] = [
    ...replacements.map((each) => ({
      token: each.bean.token,
      source: sourceOf(each),
      isAdded: each.field && each.add,
    })),
    ...plan.fields('SpecSpy').map((spy) => ({ token: beanOf(spy).token, source: spy.field })),
    ...context.definition.options.stubs.map((token) => ({ token, source: plan.spec })),
  ];
  const tokens = named.map(({ token }) => token);
  for (const { token, source, isAdded } of named) {
    const why = isAdded && typeof token === 'function' ? undefined : whyMisnamed(context, token, tokens);
    if (why) throw source.error(why);
  }
}

/** @param named tokens that the user has given too, and so need not be told of. */
export function whyMisnamed({ app, definition }: BootedContext, token: Token, named: Token[] = []): string | undefined {
  const { name } = definition.adapter;
  if (typeof token !== 'function') {
    const why = app.whyNoToken?.(token);
    return why && `${name} ${why}`;
  }
  const others = [...new Set(app.providedAs?.(token))].filter((each) => !named.includes(each)).map(tokenName);
  if (others.length === 0) return undefined;
  const mend = others.length === 1 ? 'Give that token.' : 'Give the token that you mean.';
  const list = new Intl.ListFormat('en').format(others);
  return `${name} provides ${tokenName(token)} as ${list}, and nothing asks for the class itself. ${mend}`;
}
