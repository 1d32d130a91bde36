import { code, membersOf, onBothApps } from './containers.js';
import { describeRenaming } from './experiment.js';

const apps = (imports = '', modules = '') =>
  onBothApps(`import { Module } from '@nestjs/common';
    import { NestFactory } from '@nestjs/core';
    import { nest } from 'specbean/nest';
    ${imports}
    class AppModule {}
    Module({ imports: [${modules}], providers: [{ provide: 'name', useValue: 'real' }] })(AppModule);
    const booted = nest(AppModule, { platform: 'none' });
    const existing = nest(await NestFactory.createApplicationContext(AppModule, { logger: false }));`);

const NEST = { supported: '10, 11 or 12', packages: ['@nestjs/core', '@nestjs/common'], ...apps() };

describeRenaming('specs on a copy of @nestjs/core', {
  ...NEST,
  library: '@nestjs/core',
  renames: {
    'injector/instance-links-host.js': { file: 'instance-links-host' },
    STATIC_CONTEXT: 'STATIC_CONTEXT',
    InstanceWrapper: 'InstanceWrapper',
    'NestApplicationContext.isInitialized': 'isInitialized',
    ...membersOf('NestContainer', 'getModules', 'registerRequestProvider', 'applicationConfig'),
    'ApplicationConfig.getGlobalGuards': 'getGlobalGuards',
    ...membersOf('Module', 'metatype', 'injectables', 'middlewares'),
    ...membersOf('InstanceWrapper', 'isAlias', 'isTransient', 'subtype'),
    'InstanceWrapper.durable': code('durable'),
    'InstanceWrapper.inject': code('inject'),
    ...membersOf('InstanceWrapper', 'isDependencyTreeStatic', 'isDependencyTreeDurable'),
    ...membersOf('InstanceWrapper', 'getInstanceByContextId', 'getStaticTransientInstances'),
    'InstanceWrapper.id': code('id'),
    'InstanceWrapper.host': code('host'),
    'InstanceWrapper.forwardRef': /(?<=rapper(WithInstance)?\.)forwardRef\b/g,
    'InstancePerContext.isResolved': 'isResolved',
    ...membersOf('InstanceLink', 'wrapperRef'),
    'InstanceLink.collection': code('collection'),
    ...membersOf('Injector', 'loadPrototype', 'resolveConstructorParams', 'resolveProperties', 'lookupComponent'),
    ...membersOf('Injector', 'instantiateClass', 'applyProperties'),
    ...membersOf('Injector', 'lookupSkippedProviderDependencies', 'lookupSkippedProperties'),
  },
});

describeRenaming('specs on a copy of @nestjs/common', {
  ...NEST,
  library: '@nestjs/common',
  renames: {
    ...membersOf('metadata', 'self:paramtypes', 'optional:paramtypes'),
    ...membersOf('metadata', 'self:properties_metadata', 'optional:properties_metadata'),
    ...membersOf('metadata', '__guards__', '__interceptors__', '__pipes__', '__exceptionFilters__'),
    'metadata.__routeArguments__': '__routeArguments__',
    'metadata.__routeArguments__.pipes': code('pipes'),
    'metadata.self:paramtypes.param': code('param'),
  },
});

describeRenaming('specs on a copy of @nestjs/schedule', {
  library: '@nestjs/schedule',
  supported: '4, 5, 6 or 12',
  ...apps(`import { ScheduleModule } from '@nestjs/schedule';`, 'ScheduleModule.forRoot()'),
  // Specbean never closes an existing app, so it leaves that one's timers alone.
  fails: /1 passing[^]*1\) booted/,
  renames: {
    SchedulerOrchestrator: 'SchedulerOrchestrator',
    ...membersOf('SchedulerOrchestrator', 'cronJobs', 'intervals', 'timeouts'),
    'TimeoutOptions.ref': 'ref',
  },
});
