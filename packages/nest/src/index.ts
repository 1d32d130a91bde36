import { inspect } from 'node:util';
import {
  SpecError,
  defineContext,
  type AdapterHost,
  type AnyClass,
  type ContextDefinition,
  type ContextOptions,
} from '@specbean/beans';
import type { DynamicModule, INestApplication, INestApplicationContext, ModuleMetadata } from '@nestjs/common';
import { NestApp } from './app.js';
import { BOOT_OPTIONS, Boot, checkBootOptions, holdPlatform, type BootOptions } from './boot.js';
import { holdNest } from './internals.js';
import { checkNest } from './support.js';

/** The options of `nest(…)`. */
export interface NestOptions<App = INestApplication> extends ContextOptions, BootOptions<App> {}

const METADATA_KEYS = ['imports', 'providers', 'controllers', 'exports'];

/**
 * A Nest app for `@Context`, which specbean builds and initialises from a module, or from
 * `{ imports, providers, controllers }`.
 */
export function nest<App = INestApplication>(
  module: AnyClass | DynamicModule | ModuleMetadata,
  options?: NestOptions<App>,
): ContextDefinition;
/** A Nest app that already runs, for `@Context`. It is always swapped live, and never closed. */
export function nest(app: INestApplicationContext, options?: ContextOptions): ContextDefinition;
export function nest(source: unknown, options: NestOptions<never> = {}): ContextDefinition {
  holdNest();
  if (isApp(source)) {
    const open = (host: AdapterHost): Promise<NestApp> => openApp(host, source);
    return defineContext({ ...TRAITS, name: 'nest(app)', identity: source, existing: true, open }, options);
  }
  const [name, metadata] = read(source);
  const { configure, platform, application, microservice } = options;
  checkBootOptions(name, options);
  holdPlatform(options);
  return defineContext(
    {
      ...TRAITS,
      name,
      identity: ['nest', metadata, configure, platform, application, microservice],
      open: (host) => openApp(host, new Boot(metadata, options)),
    },
    options,
    BOOT_OPTIONS,
  );
}

const TRAITS = {
  // The constructor of a PassportStrategy registers it with passport, which has no other way to find it.
  callbackOf: (type: AnyClass) => ('getPassportInstance' in Object(type?.prototype) ? 'validate' : undefined),
  narrowsBy: ['module'],
  lifecycleHooks: [
    'onModuleInit',
    'onApplicationBootstrap',
    'onModuleDestroy',
    'beforeApplicationShutdown',
    'onApplicationShutdown',
  ],
} as const;

async function openApp(host: AdapterHost, source: Boot | INestApplicationContext): Promise<NestApp> {
  await checkNest();
  return new NestApp(host, source);
}

function isApp(source: unknown): source is INestApplicationContext {
  return (
    typeof source === 'object' && typeof (source as Partial<INestApplicationContext> | null)?.resolve === 'function'
  );
}

function read(source: unknown): [name: string, metadata: ModuleMetadata] {
  const module = typeof source === 'function' ? source : (source as Partial<DynamicModule> | undefined)?.module;
  if (module) return [`nest(${module.name})`, { imports: [source as DynamicModule] }];
  const keys = typeof source === 'object' && source ? Object.keys(source) : [];
  if (keys.length > 0 && keys.every((key) => METADATA_KEYS.includes(key))) {
    return [`nest({ ${keys.join(', ')} })`, source as ModuleMetadata];
  }
  throw new SpecError(
    `nest() got ${inspect(source, { depth: 0 })}. Give it a module, { imports, providers, controllers }, or a running ` +
      'app; options go in its second argument.',
  );
}
