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
});
