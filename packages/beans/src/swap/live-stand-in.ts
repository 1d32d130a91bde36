import { types } from 'node:util';
import { SpecError } from '@specbean/core';
import { refuseAbandoned } from '@specbean/mock';
import type { BootedContext } from '../context/context.js';
import { classOf } from '../plan.js';
import { beanName, type BeanSelector } from '../token.js';
import { runningSwap } from './running.js';
import { createStandIn, isStandIn, shapeFor } from './stand-in.js';

/** What a bean is replaced by, until its iteration is over. */
export interface Current {
  value: unknown;
  over: boolean;
}

/** Consumers built during the iteration keep this; afterwards it leads to whatever the container then gives. */
export function liveStandIn(
  context: BootedContext,
  bean: BeanSelector,
  current: Readonly<Current>,
  resolve: () => unknown = () => context.app.get(bean),
): object {
  const type = classOf(bean);
  const name = beanName(bean);
  let kept: { readonly real: unknown; readonly boot: symbol } | undefined;
  const inForce = (): { readonly value: unknown } | undefined =>
    current.over ? context.swap?.handedOut(bean) : current;
  const target = (): unknown => {
    const replacement = inForce();
    if (replacement) {
      refuseAbandoned(`The bean ${name}`);
      return replacement.value;
    }
    // Another definition may use the same container, with singletons and doubles of its own.
    const user = runningSwap()?.context ?? context;
    if (kept?.boot === user.id && !user.isReplaced(bean)) return kept.real;
    const real = resolve();
    if (types.isPromise(real)) throw notAtHand(name, real);
    if (!isStandIn(real) && !user.isReplaced(bean)) kept = { real, boot: user.id };
    return real;
  };
  return createStandIn({
    name,
    shape: shapeFor(current.value, type),
    type,
    hidden: context.definition.adapter.lifecycleHooks ?? [],
    target,
    used: () => inForce() && context.countAnswer(),
    asked: (question, ask) => (inForce() ? context.answer(bean, question, ask) : ask()),
  });
}

function notAtHand(name: string, building: Promise<unknown>): Error {
  building.catch(() => {});
  const cause =
    `the app has kept the double of ${name} from an earlier test, and the real one takes time to build. ` +
    "Add @DirtiesContext to that test, or use swap: 'boot'.";
  const swap = runningSwap();
  // The tests that follow get an app that has never seen it.
  swap?.context.assumptions.spend();
  return swap ? swap.fail(swap.spec.error(cause)) : new SpecError(`Outside any spec, ${cause}`);
}
