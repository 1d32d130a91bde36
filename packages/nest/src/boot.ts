import { inspect } from 'node:util';
import { Failures, SpecError, holdPeer, isInstalled, loadPeer, type AnyClass } from '@specbean/beans';
import type { INestApplicationContext, ModuleMetadata, NestApplicationOptions } from '@nestjs/common';
import type { AbstractHttpAdapter } from '@nestjs/core';
import { Connections } from './connections.js';

export interface BootOptions<App> {
  /** Runs before `init()`, for what `main.ts` does: global pipes, a prefix, connected microservices. */
  readonly configure?: (app: App) => unknown;
  /**
   * The HTTP platform, or a function that makes its adapter. By default Express, else Fastify, whichever is installed;
   * with neither, or with `'none'`, the app has no HTTP server.
   */
  readonly platform?: 'express' | 'fastify' | 'none' | (() => AbstractHttpAdapter);
  /** Passed to `NestFactory.create`. The logger shows only errors, unless it is set here. */
  readonly application?: NestApplicationOptions;
  /** Boots a microservice that listens with these options, in place of an HTTP app. */
  readonly microservice?: object;
}

type Application = INestApplicationContext & {
  listen(): Promise<unknown>;
  getHttpServer?(): unknown;
  getHttpAdapter?(): { getInstance(): { ready?(): PromiseLike<unknown> } };
};

export const BOOT_OPTIONS = ['configure', 'platform', 'application', 'microservice'];

const ADAPTERS = { express: 'ExpressAdapter', fastify: 'FastifyAdapter' };

export function checkBootOptions(name: string, { configure, platform, microservice }: BootOptions<never>): void {
  const refuse = (cause: string): Error => new SpecError(`${name}: ${cause}`);
  if (configure !== undefined && typeof configure !== 'function')
    throw refuse('the option configure must be a function.');
  if (platform !== undefined && typeof platform !== 'function' && !['express', 'fastify', 'none'].includes(platform)) {
    throw refuse(
      `the option platform must be 'express', 'fastify', 'none' or a function, but is ${inspect(platform, { depth: 0 })}.`,
    );
  }
  if (platform && microservice)
    throw refuse('a microservice has no HTTP platform. For a hybrid app, connect it in configure.');
}

/** Keeps to the copy of the platform that belongs to the app's Nest. */
export function holdPlatform(options: BootOptions<never>): void {
  const platform = options.microservice ? 'none' : platformOf(options);
  if (typeof platform === 'string' && platform !== 'none') holdPeer(`@nestjs/platform-${platform}`);
}

function platformOf({ platform }: BootOptions<never>): NonNullable<BootOptions<never>['platform']> {
  return (
    platform ?? (['express', 'fastify'] as const).find((each) => isInstalled(`@nestjs/platform-${each}`)) ?? 'none'
  );
}

/** Makes one Nest application, as its `main.ts` would. */
export class Boot {
  /** A module of this boot alone, by which its container is recognised. */
  readonly root: AnyClass = class SpecRootModule {};
  app: Application | undefined;
  readonly #connections = new Connections();
  #running = false;

  constructor(
    private readonly metadata: ModuleMetadata,
    private readonly options: BootOptions<never>,
  ) {}

  async run(beforeInit: () => void): Promise<void> {
    this.#running = true;
    try {
      const app = (this.app = await this.#create());
      this.#connections.watch(app.getHttpServer?.());
      await this.options.configure?.(app as never);
      beforeInit();
      await (this.options.microservice ? app.listen() : app.init());
      // Fastify takes no request before it is ready.
      await app.getHttpAdapter?.().getInstance().ready?.();
    } finally {
      this.#running = false;
    }
  }

  close(built: unknown[]): Promise<void> {
    return this.#connections.cutDuring(() => this.#close(built));
  }

  /** Nest cannot close an app that it has not finished building, though its beans may hold timers and sockets. */
  async #close(built: unknown[]): Promise<void> {
    if (this.app && !this.#running) return this.app.close();
    const failures = new Failures();
    for (const hook of ['onModuleDestroy', 'beforeApplicationShutdown', 'onApplicationShutdown']) {
      for (const bean of built.toReversed() as Record<string, (() => unknown) | undefined>[]) {
        await failures.attempt(`${hook}()`, () => bean[hook]?.());
      }
    }
    failures.throwIfAny();
  }

  async #create(): Promise<Application> {
    const { NestFactory } = loadPeer('@nestjs/core') as typeof import('@nestjs/core');
    const { Module } = loadPeer('@nestjs/common') as typeof import('@nestjs/common');
    const { application, microservice, configure } = this.options;
    const root = this.root as new () => object;
    Module(this.metadata)(root);
    // Nest would end the process on a failure, also on that of a missing package.
    const settings: NestApplicationOptions = {
      logger: ['error'],
      ...application,
      ...microservice,
      abortOnError: false,
    };
    if (microservice) loadPeer('@nestjs/microservices');
    if (microservice) return NestFactory.createMicroservice(root, settings);
    const adapter = this.#httpAdapter();
    if (adapter) return (await NestFactory.create(root, adapter, settings)) as unknown as Application;
    if (configure) throw new SpecError('configure needs an HTTP platform. Run: npm install @nestjs/platform-express');
    return (await NestFactory.createApplicationContext(root, settings)) as Application;
  }

  #httpAdapter(): AbstractHttpAdapter | undefined {
    const platform = platformOf(this.options);
    if (typeof platform === 'function') return platform();
    if (platform === 'none') return undefined;
    const exports = loadPeer(`@nestjs/platform-${platform}`) as Record<string, new () => AbstractHttpAdapter>;
    return new (exports[ADAPTERS[platform]] as new () => AbstractHttpAdapter)();
  }
}
