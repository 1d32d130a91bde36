// Puts a loaded program into each container, by the container's public API alone. Beside the beans there are
// 'SITE' and 'ROOM', which tell the beans of one app or child from another's, 'LOOKUP', which gets a bean by hand,
// and 'KEPT', which gives a child's bean or one that was resolved during the boot.
import 'reflect-metadata';
import * as Nest from '@nestjs/common';
import { ModuleRef } from '@nestjs/core';
import { Test } from '@nestjs/testing';
import * as Inversify from 'inversify';
import * as Tsyringe from 'tsyringe';
import { childOf, resolverIn } from '../../beans/versions.js';

/** Gives a function that runs a bean's factory, or remembers its result. Each container has its own. */
function factories() {
  const memo = new Map();
  return ({ name, provider, type }, given) => {
    if (provider !== 'memoising factory' || !memo.has(name)) memo.set(name, new type(...given()));
    return memo.get(name);
  };
}

function decorate({ registrations }, injectable, inject) {
  for (const { type, deps } of registrations.filter(({ shape }) => shape)) {
    const parameters = deps.map(() => Object);
    Reflect.defineMetadata('design:paramtypes', parameters, type);
    deps.forEach((dep, index) => inject(dep)(type, undefined, index));
    injectable()(type);
  }
}

const NEST_SCOPES = { transient: Nest.Scope.TRANSIENT, request: Nest.Scope.REQUEST, container: Nest.Scope.REQUEST };

function nestProvider(bean, site) {
  const { token: provide, provider, type, deps } = bean;
  if (provider === 'alias') return { provide, useExisting: bean.alias };
  if (provider === 'value') return { provide, useValue: new type(site) };
  const scope = NEST_SCOPES[bean.scope];
  if (provider === 'class') return { provide, scope, useClass: type };
  return { provide, scope, inject: ['FACTORIES', ...deps], useFactory: (make, ...given) => make(bean, () => given) };
}

function keptByNest({ registrations }, lookUp) {
  const early = new Map();
  return {
    get: (name) => early.get(name),
    async onModuleInit() {
      for (const { name, isEarly } of registrations) if (isEarly) early.set(name, await lookUp(name));
    },
  };
}

const nestWiring = {
  decorate: (program) => decorate(program, Nest.Injectable, Nest.Inject),
  source(_app, program, site) {
    const lookUpIn = (ref) => (name) => ref.resolve(program.tokenOf(name));
    const providers = [
      ...program.registrations.map((bean) => nestProvider(bean, site)),
      { provide: 'SITE', useValue: site },
      { provide: 'FACTORIES', useFactory: factories },
      { provide: 'LOOKUP', inject: [ModuleRef], useFactory: lookUpIn },
      { provide: 'KEPT', inject: ['LOOKUP'], useFactory: (lookUp) => keptByNest(program, lookUp) },
    ];
    @Nest.Module({ providers })
    class ZooModule {}
    return ZooModule;
  },
  async overridden(app, program, site, overrides) {
    const builder = Test.createTestingModule({ imports: [this.source(app, program, site)] });
    for (const [name, double] of overrides) builder.overrideProvider(program.tokenOf(name)).useValue(double);
    return (await builder.compile()).init();
  },
};

/** inversify and tsyringe differ only in how they say these things. */
function lazyWiring({ injectable, inject, createRoot, createChild, get, bindValue, bind }) {
  function build({ child }, { registrations, tokenOf }, site, overrides) {
    function fill(container, level) {
      const make = factories();
      bindValue(container, level === 'root' ? 'SITE' : 'ROOM', level === 'root' ? site : `${site} room`);
      bindValue(container, 'LOOKUP', (name) => get(container, tokenOf(name)));
      for (const bean of registrations.filter(({ boundIn }) => boundIn === level || boundIn === 'both')) {
        const factory = (from) => make(bean, () => bean.deps.map((dep) => get(from, dep)));
        if (overrides.has(bean.name)) bindValue(container, bean.token, overrides.get(bean.name));
        else if (bean.provider === 'value') bindValue(container, bean.token, new bean.type(site));
        else bind(container, bean, factory);
      }
      return container;
    }
    const root = fill(createRoot(), 'root');
    const open = () => fill(createChild(root), 'child');
    const early = new Map();
    for (const { name, token, isEarly } of registrations) if (isEarly) early.set(name, get(root, token));
    let room = child === 'at boot' ? open() : undefined;
    const enter = () => (child === 'for each use' ? open() : (room ??= open()));
    bindValue(root, 'KEPT', { get: (name, from) => (from === 'boot' ? early.get(name) : get(enter(), tokenOf(name))) });
    return root;
  }
  return {
    decorate: (program) => decorate(program, injectable, inject),
    source: (app, program, site) =>
      function zoo() {
        return build(app, program, site, new Map());
      },
    overridden: build,
  };
}

const INVERSIFY_SCOPES = {
  singleton: 'inSingletonScope',
  transient: 'inTransientScope',
  request: 'inRequestScope',
  container: 'inRequestScope',
};

const inversifyWiring = lazyWiring({
  injectable: Inversify.injectable,
  inject: Inversify.inject,
  createRoot: () => new Inversify.Container(),
  createChild: childOf,
  get: (container, token) => container.get(token),
  bindValue: (container, token, value) => container.bind(token).toConstantValue(value),
  bind(container, { token, provider, alias, type, scope }, factory) {
    const binding = container.bind(token);
    if (provider === 'alias') return binding.toService(alias);
    const bound = provider === 'class' ? binding.to(type) : binding.toDynamicValue((at) => factory(resolverIn(at)));
    return bound[INVERSIFY_SCOPES[scope]]();
  },
});

const { Singleton, Transient, ResolutionScoped, ContainerScoped } = Tsyringe.Lifecycle;
const LIFECYCLES = {
  singleton: Singleton,
  transient: Transient,
  request: ResolutionScoped,
  container: ContainerScoped,
};
const CACHES = { singleton: Tsyringe.instanceCachingFactory, container: Tsyringe.instancePerContainerCachingFactory };

const tsyringeWiring = lazyWiring({
  injectable: Tsyringe.injectable,
  inject: Tsyringe.inject,
  createRoot: () => Tsyringe.container.createChildContainer(),
  createChild: (parent) => parent.createChildContainer(),
  get: (container, token) => container.resolve(token),
  bindValue: (container, token, useValue) => container.register(token, { useValue }),
  bind(container, { token, provider, alias, type, scope }, factory) {
    if (provider === 'alias') container.register(token, { useToken: alias });
    else if (provider === 'class') container.register(token, { useClass: type }, { lifecycle: LIFECYCLES[scope] });
    else container.register(token, { useFactory: CACHES[scope]?.(factory) ?? factory });
  },
});

/** `source` gives what a context is defined from, and `overridden` a new container with some beans replaced. */
export const WIRINGS = { Nest: nestWiring, inversify: inversifyWiring, tsyringe: tsyringeWiring };
