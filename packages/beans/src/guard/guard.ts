import { types } from 'node:util';
import type { ModelNode, SpecModel } from '@specbean/core';
import {
  ancestorsOf,
  callersPlace,
  errandsBegun,
  handlerOf,
  isCalledByLibrary,
  type Handler,
  type Watcher,
} from '@specbean/mock';
import type { Holder } from '../adapter.js';
import type { BootedContext } from '../context/context.js';
import { ownMembers } from '../swap/holder-fields.js';
import { behindFront, withViews } from '../swap/proxies.js';
import { isStandIn } from '../swap/stand-in.js';
import { beanName, type BeanSelector } from '../token.js';
import { origins, type Origin } from './origins.js';

/** A bean that is replaced or spied on. */
export interface Doubled {
  readonly bean: BeanSelector;
  readonly source: ModelNode;
  readonly double: unknown;
  /** The real instances, and the app's stand-in, whose calls reach the double. */
  readonly instances: Set<object>;
  /** Makes one more real instance reach the double. */
  adopt(instance: object): void;
}

/** What a guard needs of its swap. */
export interface Guarded {
  readonly context: BootedContext;
  readonly spec: SpecModel;
  readonly isInterlude: boolean;
  readonly doubled: readonly Doubled[];
  fail(error: Error): Error;
  onRestore(undo: () => void): void;
}

const ofLibraries = new WeakSet<object>();

/**
 * Sees each call of a real method that no patch has taken, while beans are swapped. If the method is one of a bean
 * that has a double, the call goes to the double or fails the iteration.
 */
export class Guard implements Watcher {
  /** For each object, how many beans had a double when it was found to be none of them. */
  readonly #cleared = new WeakMap<object, number>();
  readonly #errandsBefore = errandsBegun();

  constructor(private readonly swap: Guarded) {}

  call(object: object, key: PropertyKey): Handler | undefined {
    const behind = behindFront(object);
    if (behind !== object) return handlerOf(behind) ?? this.call(behind, key);
    const origin = origins.get(object);
    if (!origin) return undefined;
    const { doubled } = this.swap;
    const handler = this.#cleared.get(object) === doubled.length ? undefined : this.#forBean(object, origin, key);
    if (handler) return handler;
    return types.isProxy(object) ? ({ args, real }) => real(withViews(this.swap, object, args)) : undefined;
  }

  /**
   * Nothing tells from which object the method was taken, so it follows a double only if no other bean has it. Those
   * who take it off a stand-in, or off a bean while they are built, get a function that knows its object.
   */
  looseCall(method: Function, key: PropertyKey): Handler | undefined {
    const { context, doubled } = this.swap;
    const hasIt = (object: unknown): boolean =>
      Object(object) === object &&
      !isStandIn(object) &&
      ancestorsOf(object as object).some((each) => Reflect.getOwnPropertyDescriptor(each, key)?.value === method);
    const owner = doubled.find(({ instances }) => [...instances].some(hasIt));
    if (!owner) return undefined;
    const isShared = [...(context.app.values?.() ?? [])].some(
      (each) => hasIt(each) && !owner.instances.has(each as object),
    );
    if (!isShared) return handlerOf([...owner.instances].find(hasIt));
    const isInField = ({ instance }: Holder): boolean => ownMembers(instance).some(([, { value }]) => value === method);
    const cause = 'It was called without its object, and another bean has the same method. Bind it to the bean.';
    return context.app.holders?.(owner.bean).some(isInField) ? this.#refusal(owner, key, cause) : undefined;
  }

  /** Such a double counts nothing, so this iteration's interactions would miss the call. */
  staleUse(label: string): Handler | undefined {
    const { context, spec, isInterlude } = this.swap;
    if (isInterlude || context.isLeftOver(this.#errandsBefore)) return undefined;
    return () => {
      // The tests that follow get an app that has never seen it.
      context.assumptions.spend();
      const cause = `${label}, which a double gave as an answer in an earlier test, was used${callersPlace()}.`;
      throw this.swap.fail(
        spec.error(`${cause} The app has kept it. Reset that in the earlier test, or add @DirtiesContext there.`),
      );
    };
  }

  #forBean(object: object, { boot, token, own, isConstructed }: Origin, key: PropertyKey): Handler | undefined {
    const { context, doubled } = this.swap;
    const isOfThisBoot = boot === context.id;
    const isOfBean = ({ bean }: Doubled): boolean => {
      if (isOfThisBoot) return context.instances.isOf(object, bean);
      // Another app of the user's own may well run beside this one.
      return own ? own.container === context.app.container && own.source.is(bean) : bean.token === token;
    };
    const found = doubled.find(isOfBean);
    if (!found) return void this.#cleared.set(object, doubled.length);
    if (own || (isOfThisBoot && !context.instances.isUnused(object))) return this.#adopt(found, object, key);
    if (context.isLeftOver()) return undefined;
    if (isConstructed) return this.#refusal(found, key, OF_ANOTHER_APP);
    // A fake may wrap a value. A library may provide an object that it goes on using, and hands to its callbacks.
    if (ofLibraries.has(object) || context.isInDouble()) return undefined;
    if (isCalledByLibrary()) return void ofLibraries.add(object);
    return this.#refusal(found, key, isOfThisBoot ? PAST_THE_CONTAINER : OF_ANOTHER_APP);
  }

  #adopt(own: Doubled, instance: object, key: PropertyKey): Handler {
    let cause = 'That instance has another double. Keep one of them.';
    try {
      own.adopt(instance);
    } catch (error) {
      cause = 'That instance cannot be patched.';
      this.swap.fail(error as Error);
    }
    return handlerOf(instance) ?? this.#refusal(own, key, cause);
  }

  #refusal({ source, bean }: Doubled, key: PropertyKey, cause: string): Handler {
    return () => {
      const name = beanName(bean);
      const call = `the real ${name}.${String(key)}() was called${callersPlace()}`;
      throw this.swap.fail(source.error(`the swap of ${name} cannot reach its consumers: ${call}. ${cause}`));
    };
  }
}

const PAST_THE_CONTAINER = "That code did not get the object from the container. Inject it there, or use swap: 'live'.";

export const OF_ANOTHER_APP =
  'It belongs to an app that was booted earlier, and a module or a library has kept it. ' +
  'Have a destroy hook take it out there, or run this spec in a process of its own.';
