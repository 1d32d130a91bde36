import { Failures, type FieldModel } from '@specbean/core';
import { isDiverted, refuseAbandoned, whyNotDivertible } from '@specbean/mock';
import type { Supply, Undo } from '../adapter.js';
import type { BootedContext } from '../context/context.js';
import { unknownBean } from '../lookup.js';
import { clash } from '../plan.js';
import { beanName, isSameBean, type BeanSelector } from '../token.js';
import { dropUnheldItems } from '../weak-list.js';
import { redirect } from './redirect.js';
import { isPrimitive, sourceOf, type Replacement } from './replacement.js';
import { createStandIn, isStandIn, shapeFor } from './stand-in.js';
import { cannotReach, replaceEarlier } from './unreachable.js';

/** What a bean is replaced by, until its iteration is over. */
interface Current {
  value: unknown;
  over: boolean;
}

/** All that one iteration, or the time between two, changes in an app, and the way back. */
export class Swap {
  readonly #failures = new Failures();
  readonly #undo: (Undo | undefined)[] = [];
  /** Two tokens can lead to one object, which only shows here. */
  readonly #claims = new Map<unknown, FieldModel>();
  readonly #ofFields: { readonly bean: BeanSelector; readonly value: unknown }[] = [];

  /** @param isInterlude no iteration runs, and what is built meanwhile lasts for the spec. */
  constructor(
    readonly context: BootedContext,
    private readonly isInterlude = false,
  ) {
    dropUnheldItems();
    this.#undo.push(() => void (context.swap = undefined), isInterlude ? undefined : context.app.enter?.());
    context.swap = this;
  }

  onRestore(undo: Undo | undefined): void {
    this.#undo.push(undo);
  }

  /** The user starts or closes an app of their own between iterations, which the real beans must take part in. */
  endsAt(key: PropertyKey): boolean {
    const { existing, lifecycleHooks } = this.context.definition.adapter;
    return this.isInterlude && existing === true && lifecycleHooks?.includes(key) === true;
  }

  /** Gives the error to throw inside the app, and keeps it in case the app swallows it. */
  fail(error: Error): Error {
    this.#failures.add(error);
    return error;
  }

  /** The listener runs inside the app, which might swallow its error; so that is told when the iteration ends. */
  observe(bean: BeanSelector, listener: (instance: unknown) => void): void {
    const guarded = (instance: unknown): void => {
      try {
        listener(instance);
      } catch (error) {
        this.#failures.add(error);
      }
    };
    this.onRestore(this.context.app.observe?.(bean, guarded));
  }

  restore(): void {
    const failures = this.#failures;
    for (const undo of this.#undo.splice(0).toReversed()) {
      try {
        undo?.();
      } catch (error) {
        failures.add(error, 'restoring the beans');
      }
    }
    // The swap may be kept: by a cached plan, or by a stand-in that a singleton got.
    this.#claims.clear();
    this.#ofFields.length = 0;
    failures.throwIfAny();
  }

  replace(replacements: readonly Replacement[], instance?: object): void {
    // A field is narrower than a stub, so it takes its objects first, and its replacement comes last.
    for (const replacement of replacements.toReversed()) this.#takeInstances(replacement);
    for (const replacement of replacements) {
      if (!this.context.pinOf(replacement.bean)) this.#handOut(replacement);
      if (replacement.field && instance) fill(replacement.field, instance, replacement.value());
    }
  }

  /** No other replacement can win over a field's, so this is what the container gives for the bean. */
  handedOut(bean: BeanSelector): { readonly value: unknown } | undefined {
    return this.#ofFields.find((each) => isSameBean(each.bean, bean));
  }

  /** Makes the container give the value, or something that forwards to it, until the iteration ends. */
  #handOut({ bean, field, value }: Replacement): void {
    const current: Current = { value: value(), over: false };
    if (field) this.#ofFields.push({ bean, value: current.value });
    const supply: Supply = (real) => {
      if (isPrimitive(current.value)) return current.value;
      const isTaken = !isPrimitive(real?.instance) && isDiverted(real?.instance as object);
      return isTaken ? real?.instance : liveStandIn(this.context, bean, current, real?.resolve);
    };
    this.onRestore(() => Object.assign(current, { value: undefined, over: true }));
    this.onRestore(this.context.replace(bean, supply));
  }

  /** Gives false if a stub comes too late for the object. */
  claim(object: unknown, bean: BeanSelector, field: FieldModel | undefined): boolean {
    if (isPrimitive(object)) return true;
    const other = this.#claims.get(object);
    if (other && field && other !== field) throw field.error(clash(bean, 'field', `the field ${other.name}`));
    if (field) this.#claims.set(object, field);
    return !other && !isDiverted(object as object);
  }

  #takeInstances(replacement: Replacement): void {
    const { context } = this;
    const { bean, field } = replacement;
    const source = sourceOf(replacement);
    const state = context.app.inspect(bean);
    if (!state.provided && !state.asked && !replacement.add) {
      throw unknownBean(context, source, bean, 'Nothing asks for it either. Correct the token, or pass { add: true }.');
    }
    for (const registration of state.registrations ?? []) this.claim(registration, bean, field);
    const own = context.pinOf(bean);
    const real: unknown[] = [];
    for (const instance of new Set([...state.instances, ...(own ? [own.handedOut] : [])])) {
      const pin = context.pins.find(({ handedOut }) => isStandIn(handedOut) && handedOut === instance);
      if (!this.claim(instance, bean, field)) continue;
      if (pin && field) pin.replacement = replacement;
      if (!isStandIn(instance) && !Object.is(instance, replacement.value())) real.push(instance);
    }
    const isHeld = (): boolean => context.app.holders?.(bean).length !== 0;
    if (state.unreachable) throw cannotReach(source, bean, state.unreachable, replaceEarlier(context));
    if (!state.provided && !own && field && context.app.holders && isHeld()) {
      const names = context.app.holders(bean).map((holder) => holder.name);
      throw cannotReach(source, bean, `${names.join(', ')} was built without it`, replaceEarlier(context));
    }
    if (real.length > 0 && (!own || isHeld())) redirect(this, source, bean, real, replacement.value());
    // A container may have to build the real bean all the same, to have one afterwards.
    this.observe(bean, (instance) => {
      if (isStandIn(instance) || Object.is(instance, replacement.value()) || !this.claim(instance, bean, field)) return;
      const whyNot = whyNotDivertible(instance);
      if (whyNot)
        throw cannotReach(source, bean, `it was built during the iteration, and ${whyNot}`, replaceEarlier(context));
      redirect(this, source, bean, [instance], replacement.value());
    });
  }
}

/** Consumers built during the iteration keep this; afterwards it leads to whatever the container then gives. */
function liveStandIn(
  context: BootedContext,
  bean: BeanSelector,
  current: Readonly<Current>,
  resolve: (() => unknown) | undefined,
): object {
  const type = typeof bean.token === 'function' ? bean.token : undefined;
  const name = beanName(bean);
  let real: unknown;
  const label = `The bean ${name}`;
  const inForce = (): { readonly value: unknown } | undefined =>
    current.over ? context.swap?.handedOut(bean) : current;
  const target = (): unknown => {
    const replacement = inForce();
    if (replacement) {
      refuseAbandoned(label);
      return replacement.value;
    }
    const resolved = real ?? (resolve ? resolve() : context.app.get(bean));
    if (!isStandIn(resolved) && !context.isReplaced(bean)) real = resolved;
    return resolved;
  };
  return createStandIn({
    name,
    shape: shapeFor(current.value, type),
    type,
    hidden: context.definition.adapter.lifecycleHooks ?? [],
    target,
    used: () => inForce() && context.countAnswer(),
  });
}

/** An assignment after the swap would change the field and not the bean. */
export function fill(field: FieldModel, instance: object, value: unknown): void {
  if (field.shared) return field.write(instance, value);
  Object.defineProperty(instance, field.name, {
    enumerable: true,
    configurable: true,
    get: () => value,
    set() {
      throw field.error(
        'the bean is swapped already, so the app would not see a new value. Give it in the initialiser.',
      );
    },
  });
}
