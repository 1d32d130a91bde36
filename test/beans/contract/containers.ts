// One description of an app, made real on each container. A registration is
// `{ token, type?, deps?, scope?, value?, factory?, alias? }`; a dep may be `{ optional: token }`.
import 'reflect-metadata';
import * as Nest from '@nestjs/common';
import { ModulesContainer, NestFactory } from '@nestjs/core';
import * as Inversify from 'inversify';
import { inversify } from 'specbean/inversify';
import { nest } from 'specbean/nest';
import { tsyringe } from 'specbean/tsyringe';
import * as Tsyringe from 'tsyringe';
import { bindingsOf, resolverIn, tsyringeHasOptionals } from '../versions.js';

const tokenOf = (dep) => dep.optional ?? dep;
const classOf = (each) => each.type ?? ('value' in each || each.factory || each.alias ? undefined : each.token);

/** inversify refuses a second decorator, and a class may be registered twice. */
const decorated = new WeakSet();

function decorate(registrations, decorateClass, decorateParameter) {
  for (const each of registrations.filter(classOf)) {
    const [type, deps] = [classOf(each), each.deps ?? []];
    if (decorated.has(type)) continue;
    decorated.add(type);
    Reflect.defineMetadata(
      'design:paramtypes',
      deps.map(() => Object),
      type,
    );
    deps.forEach((dep, index) => decorateParameter(dep).forEach((decorator) => decorator(type, undefined, index)));
    decorateClass(type, each);
  }
}

const nestKit = {
  name: 'Nest',
  label: 'nest(ShopModule)',
  prepare(registrations, booted) {
    decorate(
      registrations,
      (type) => type.prototype.destroy && (type.prototype.onModuleDestroy = type.prototype.destroy),
      (dep) => [Nest.Inject(tokenOf(dep)), ...(dep.optional ? [Nest.Optional()] : [])],
    );
    const providers = registrations.map((each) => {
      const base = { provide: each.token, scope: each.scope === 'transient' ? Nest.Scope.TRANSIENT : undefined };
      if ('value' in each) return { provide: each.token, useValue: each.value };
      if (each.alias) return { provide: each.token, useExisting: each.alias };
      return each.factory
        ? { ...base, useFactory: each.factory, inject: each.deps }
        : { ...base, useClass: classOf(each) };
    });
    @Nest.Module({ providers })
    class ShopModule {
      constructor() {
        booted();
      }
    }
    return ShopModule;
  },
  boot: (module, options) => nest(module, { platform: 'none', application: { logger: false }, ...options }),
  adopt: nest,
  create: (module) => NestFactory.createApplicationContext(module, { logger: false, abortOnError: false }),
  get: (app, token) => app.resolve(token),
  bindings: (app) =>
    [...app.get(ModulesContainer).values()].flatMap((module) =>
      [...module.providers.values()].flatMap((wrapper) => [wrapper, wrapper.metatype, wrapper.scope, wrapper.instance]),
    ),
};

const inversifyKit = {
  name: 'inversify',
  label: 'inversify(shop)',
  prepare(registrations, booted) {
    decorate(
      registrations,
      (type, { scope }) => {
        const isDestroyed = type.prototype.destroy && scope !== 'transient';
        if (isDestroyed) Inversify.preDestroy()(type.prototype, 'destroy', undefined);
        Inversify.injectable()(type);
        // inversify 6.0 asks for it on a base class too.
        const base = Object.getPrototypeOf(type);
        if (base.prototype && !decorated.has(base)) Inversify.injectable()(base);
        decorated.add(base);
      },
      (dep) => [Inversify.inject(tokenOf(dep)), ...(dep.optional ? [Inversify.optional()] : [])],
    );
    return function shop() {
      booted();
      const container = new Inversify.Container();
      for (const each of registrations) {
        const binding = container.bind(each.token);
        if ('value' in each) binding.toConstantValue(each.value);
        else if (each.alias) binding.toService(each.alias);
        else {
          const make = (context) => each.factory(...(each.deps ?? []).map((dep) => resolverIn(context).get(dep)));
          const bound = each.factory ? binding.toDynamicValue(make) : binding.to(classOf(each));
          if (each.scope !== 'transient') bound.inSingletonScope();
        }
      }
      return container;
    };
  },
  boot: inversify,
  adopt: inversify,
  create: (make) => make(),
  get: (container, token) => container.getAsync(token),
  bindings: bindingsOf,
};

const tsyringeKit = {
  name: 'tsyringe',
  label: 'tsyringe(shop)',
  prepare(registrations, booted) {
    if (!tsyringeHasOptionals) for (const each of registrations) each.deps &&= each.deps.filter((dep) => !dep.optional);
    decorate(
      registrations,
      (type) => {
        if (type.prototype.destroy) type.prototype.dispose = type.prototype.destroy;
        Tsyringe.injectable()(type);
      },
      (dep) => [Tsyringe.inject(tokenOf(dep), { isOptional: Boolean(dep.optional) })],
    );
    return function shop() {
      booted();
      const container = Tsyringe.container.createChildContainer();
      for (const each of registrations) {
        const make = (from) => each.factory(...(each.deps ?? []).map((dep) => from.resolve(dep)));
        const transient = each.scope === 'transient';
        if ('value' in each) container.register(each.token, { useValue: each.value });
        else if (each.alias) container.register(each.token, { useToken: each.alias });
        else if (each.factory)
          container.register(each.token, { useFactory: transient ? make : Tsyringe.instanceCachingFactory(make) });
        else
          container.register(each.token, classOf(each), {
            lifecycle: Tsyringe.Lifecycle[transient ? 'Transient' : 'Singleton'],
          });
      }
      return container;
    };
  },
  boot: tsyringe,
  adopt: tsyringe,
  create: (make) => make(),
  get: async (container, token) => container.resolve(token),
  bindings: (container) =>
    [...container._registry.entries()].flatMap(([, list]) =>
      list.flatMap((each) => [each, each.provider, each.instance]),
    ),
};

export const KITS = [nestKit, inversifyKit, tsyringeKit];

/** Declares the same tests for each container in each of the modes. */
export function onEach(modes, declare) {
  for (const kit of KITS) {
    for (const mode of modes) {
      describe(`${kit.name}, ${mode}`, () => declare({ ...kit, mode, define: definer(kit, mode) }));
    }
  }
}

export function definer(kit, mode) {
  return async (registrations, options = {}) => {
    const app = { boots: 0, definition: undefined, container: undefined, label: kit.label };
    const source = kit.prepare(registrations, () => app.boots++);
    if (mode !== 'existing') return Object.assign(app, { definition: kit.boot(source, { swap: mode, ...options }) });
    const container = await kit.create(source);
    const label = kit.label.replace('ShopModule', 'app').replace('shop', 'container');
    return Object.assign(app, { container, label, definition: kit.adopt(container, options) });
  };
}
