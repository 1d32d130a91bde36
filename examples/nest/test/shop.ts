import type { INestApplication } from '@nestjs/common';
import { JwtService } from '@nestjs/jwt';
import { Autowired, CONTAINER, Context, SpecBean } from 'specbean';
import { nest } from 'specbean/nest';
import request from 'supertest';
import { DataSource, type QueryRunner } from 'typeorm';
import { AppModule } from '../src/app.module.js';
import { configureApp } from '../src/configure-app.js';
import { PaymentGateway } from '../src/payments/payment-gateway.service.js';

/**
 * The whole shop, booted once on each platform for all specs, whatever they replace. The real gateway needs an address,
 * so it is never built.
 */
export function shop(platform: 'express' | 'fastify') {
  return nest(AppModule, { platform, configure: configureApp, swap: 'live', stubs: [PaymentGateway] });
}

/** The base of the specs that use the running shop. What an iteration writes to the database is rolled back. */
@Context(shop('express'))
export abstract class RunningShop {
  @SpecBean gateway!: PaymentGateway;
  @Autowired database!: DataSource;
  @Autowired(CONTAINER) app!: INestApplication;
  #connection!: QueryRunner;

  async setup() {
    // sql.js has one connection, so the app's own transactions become savepoints in this one.
    this.#connection = this.database.createQueryRunner();
    await this.#connection.startTransaction();
  }

  async cleanup() {
    await this.#connection.rollbackTransaction();
  }

  visitor() {
    return request.agent(this.app.getHttpServer());
  }

  customer(email: string) {
    return this.visitor().auth(this.app.get(JwtService).sign({ email }), { type: 'bearer' });
  }
}
