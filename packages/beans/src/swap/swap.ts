import { Failures, asError, type FieldModel, type SpecModel } from '@specbean/core';
import { currentSession, isDiverted, watchCalls } from '@specbean/mock';
import type { Undo } from '../adapter.js';
import type { BootedContext } from '../context/context.js';
import { Guard, type Doubled } from '../guard/guard.js';
import { requireKnown } from '../lookup.js';
import { clash } from '../plan.js';
import { isSameBean, type BeanSelector } from '../token.js';
import { liveStandIn, type Current } from './live-stand-in.js';
import { redirect } from './redirect.js';
import { isPrimitive, sourceOf, type Replacement } from './replacement.js';
import { markRunning } from './running.js';
import { isStandIn } from './stand-in.js';
import { followSubscriptions } from './streams.js';
import { cannotReach, replaceEarlier } from './unreachable.js';

/** All that one iteration, or the time between two, changes in an app, and the way back. */
export class Swap {
  /** The beans that are replaced or spied on. */
  readonly doubled: Doubled[] = [];
  /** The real instances that are patched through and through, and so can be handed out as they are. */
  readonly patched = new Set<unknown>();
  readonly #replaced: Doubled[] = [];
  /** By their messages, so that one which recurs is told once. */
  readonly #errors = new Map<string, Error>();
  readonly #untold = new Set<Error>();
  readonly #undo: (Undo | undefined)[] = [];
  /** Two tokens can lead to one object, which only shows here. */
  readonly #claims = new Map<unknown, FieldModel>();
  readonly #ofFields: { readonly bean: BeanSelector; readonly value: unknown }[] = [];
  readonly #calls = new Map<BeanSelector['token'], number>();

  /** @param isInterlude no iteration runs, and what is built meanwhile lasts for the spec. */
  constructor(
    readonly context: BootedContext,
    readonly spec: SpecModel,
    readonly isInterlude = false,
  ) {
    this.#undo.push(() => void (context.swap = undefined), isInterlude ? undefined : context.app.enter?.());
    this.#undo.push(markRunning(this), watchCalls(new Guard(this)));
    context.swap = this;
  }

  onRestore(undo: Undo | undefined): void {
    this.#undo.push(undo);
  }

  /** The step runs when all patches are off. */
  afterRestore(step: () => void): void {
    this.#undo.unshift(step);
  }

  /** The user starts or closes an app of their own between iterations, which the real beans must take part in. */
  endsAt(key: PropertyKey): boolean {
    const { existing, lifecycleHooks } = this.context.definition.adapter;
    return this.isInterlude && existing === true && lifecycleHooks?.includes(key) === true;
  }

  /** Gives the error to throw inside the app, and keeps it in case the app swallows it. */
  fail(error: Error): Error {
    const known = this.#errors.get(error.message);
    if (known) return known;
    this.#errors.set(error.message, error);
    this.#untold.add(error);
    // A runner may report a plain test before its beans are restored.
    const afterFeature = async (): Promise<void> => {
      if (this.#untold.delete(error)) throw error;
    };
    currentSession()?.reviews.push({ afterFeature });
    return error;
  }

  countCall({ token }: BeanSelector): void {
    this.#calls.set(token, this.callsOn({ token }) + 1);
  }

  /** How often the app has called the bean's double. */
  callsOn({ token }: BeanSelector): number {
    return this.#calls.get(token) ?? 0;
  }

  isReplacing(instance: object): boolean {
    return this.#replaced.some(({ instances }) => instances.has(instance));
  }

  /** The listener runs inside the app, which might swallow its error; so that is told when the iteration ends. */
  observe(bean: BeanSelector, listener: (instance: unknown) => void): void {
    const guarded = (instance: unknown): void => {
      try {
        listener(instance);
      } catch (error) {
        this.fail(asError(error));
      }
    };
    this.onRestore(this.context.app.observe?.(bean, guarded));
  }

  restore(): void {
    const failures = new Failures();
    for (let step = this.#undo.length; step > 0; step = this.#undo.length) {
      try {
        this.#undo.pop()?.();
      } catch (error) {
        failures.add(error, 'restoring the beans');
      }
    }
    for (const error of this.#untold) failures.add(error);
    // The swap may be kept: by a cached plan, or by a stand-in that a singleton got.
    for (const each of [this.#claims, this.patched, this.#errors, this.#untold]) each.clear();
    this.#ofFields.length = this.doubled.length = this.#replaced.length = 0;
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

  /** Call it after the spies are in place, since it patches the sources of events too. */
  followSubscriptions(): void {
    for (const each of this.#replaced) followSubscriptions(this, each);
  }

  /** The value of the `@SpecBean` field that replaces this bean, if there is one. A field always wins over a stub. */
  handedOut(bean: BeanSelector): { readonly value: unknown } | undefined {
    return this.#ofFields.find((each) => isSameBean(each.bean, bean));
  }

  /** Gives false if a stub comes too late for the object. */
  claim(object: unknown, bean: BeanSelector, field: FieldModel | undefined): boolean {
    if (isPrimitive(object)) return true;
    const other = this.#claims.get(object);
    if (other && field && other !== field) throw field.error(clash(bean, 'field', `the field ${other.name}`));
    if (field) this.#claims.set(object, field);
    return !other && (isStandIn(object) || !isDiverted(object as object));
  }

  /** Makes the container give the value, or something that forwards to it, until the iteration ends. */
  #handOut({ bean, field, value }: Replacement): void {
    const current: Current = { value: value(), over: false };
    if (field) this.#ofFields.push({ bean, value: current.value });
    this.onRestore(() => Object.assign(current, { value: undefined, over: true }));
    const undo = this.context.replace(bean, (real) => {
      if (isPrimitive(current.value)) return current.value;
      return this.patched.has(real?.instance)
        ? real?.instance
        : liveStandIn(this.context, bean, current, real?.resolve);
    });
    this.onRestore(undo);
  }

  #takeInstances(replacement: Replacement): void {
    const { context } = this;
    const { bean, field } = replacement;
    const source = sourceOf(replacement);
    const state = context.app.inspect(bean);
    if (!state.provided && !state.asked && !replacement.add) {
      const mend = 'Nothing asks for it either. Correct the token, or pass { add: true }.';
      requireKnown(this, source, bean, ({ provided, asked }) => provided || asked === true, mend);
    }
    for (const registration of state.registrations ?? []) this.claim(registration, bean, field);
    const own = context.pinOf(bean);
    const isReal = (instance: unknown): boolean => !isStandIn(instance) && !Object.is(instance, replacement.value());
    const real: unknown[] = [];
    for (const instance of new Set([...state.instances, ...(own ? [own.handedOut] : [])])) {
      const pin = context.pins.find(({ handedOut }) => isStandIn(handedOut) && handedOut === instance);
      if (!this.claim(instance, bean, field)) continue;
      if (pin && field) pin.replacement = replacement;
      if (isReal(instance)) real.push(instance);
    }
    const isHeld = (): boolean => context.app.holders?.(bean).length !== 0;
    if (state.unreachable) throw cannotReach(source, bean, state.unreachable, replaceEarlier(context));
    if (!state.provided && !own && field && context.app.holders && isHeld()) {
      const names = context.app.holders(bean).map((holder) => holder.name);
      throw cannotReach(source, bean, `${names.join(', ')} was built without it`, replaceEarlier(context));
    }
    const adopt = (instance: unknown): void => {
      if (isReal(instance) && this.claim(instance, bean, field)) redirect(this, doubled, [instance], true);
    };
    const doubled: Doubled = { bean, source, double: replacement.value(), instances: new Set(), adopt };
    if (own && isStandIn(own.handedOut)) doubled.instances.add(own.handedOut as object);
    this.doubled.push(doubled);
    this.#replaced.push(doubled);
    // In boot mode, a value that the container was given stays as it is, unless a consumer has got it.
    const bypassed = own && real.length > 0 && !isHeld() ? real.filter((each) => context.instances.isUnused(each)) : [];
    for (const value of bypassed)
      context.instances.add(value, {
        token: bean.token,
        isConstructed: false,
        isUnused: true,
        is: (other) => isSameBean(other, bean),
      });
    if (real.length > bypassed.length)
      redirect(
        this,
        doubled,
        real.filter((each) => !bypassed.includes(each)),
      );
    // A container may have to build the real bean all the same, to have one afterwards.
    this.observe(bean, adopt);
  }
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
