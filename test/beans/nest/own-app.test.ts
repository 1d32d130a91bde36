import 'reflect-metadata';
import assert from 'node:assert/strict';
import { Injectable, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Autowired, CONTAINER, Context, Feature, Shared, Spec, SpecBean } from 'specbean';
import { nest } from 'specbean/nest';
import { passes } from '../../support/embedded.js';

describe("a Nest app of the user's own", () => {
  it("runs a replaced bean's real hooks when cleanupSpec closes it", async () => {
    @Injectable()
    class Pool {
      connection = { isOpen: true };
      onModuleDestroy() {
        this.connection.isOpen = false;
      }
    }
    @Module({ providers: [Pool] })
    class AppModule {}
    const app = await NestFactory.createApplicationContext(AppModule, { logger: false });
    await passes(() => {
      @Spec
      @Context(nest(app))
      class ClosingSpec {
        @SpecBean(Pool) pool;
        @Shared @Autowired(CONTAINER) app;
        @Feature works() {}
        cleanupSpec() {
          return this.app.close();
        }
      }
    });
    assert.equal(app.get(Pool).connection.isOpen, false);
  });

  it("makes specbean's app boot anew, since the two may share a module's registry", async () => {
    const registry = new Map();
    const moduleFor = (region) => {
      @Module({ providers: [{ provide: 'CLIENT', useFactory: () => registry.set('region', region) }] })
      class RegionModule {}
      return RegionModule;
    };
    @Context(nest(moduleFor('eu')))
    abstract class Base {
      @Feature works() {
        assert.equal(registry.get('region'), 'eu');
      }
    }
    await passes(() => {
      @Spec
      class BeforeSpec extends Base {}
      @Spec
      class BetweenSpec {
        @Feature async works() {
          await (await NestFactory.createApplicationContext(moduleFor('us'), { logger: false })).close();
          assert.equal(registry.get('region'), 'us');
        }
      }
      @Spec
      class AfterSpec extends Base {}
    });
  });
});
