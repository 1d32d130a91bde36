// Specs that fail on purpose. connections.test.ts runs them in a process of their own.
import 'reflect-metadata';
import { Controller, Get, Injectable, Module } from '@nestjs/common';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { Autowired, CONTAINER, Context, Mock, Spec, SpecBean, Timeout, on } from 'specbean';
import { nest } from 'specbean/nest';
import request from 'supertest';

@Injectable()
class Prices {
  async list() {
    return [];
  }
}
@Controller()
class Pages {
  constructor(readonly prices: Prices) {}
  @Get() page() {
    return this.prices.list();
  }
}
@Module({ controllers: [Pages], providers: [Prices] })
class App {}

const ways = {
  supertest: (app) => request(app.getHttpServer()).get('/'),
  listening: (app) => app.listen(0, '127.0.0.1').then(async () => fetch(await app.getUrl())),
  localhost: (app) => app.listen(0, 'localhost').then(async () => fetch(await app.getUrl())),
};
const handler = (app) => request(app.getHttpAdapter().getInstance()).get('/');
for (const [Adapter, more] of [
  [ExpressAdapter, { handler }],
  [FastifyAdapter, {}],
] as any) {
  for (const send of Object.values<any>({ ...ways, ...more })) {
    @Spec
    @Context(nest(App, { platform: () => new Adapter() }))
    class OpenSpec {
      @SpecBean prices = Mock(Prices);
      @Autowired(CONTAINER) app;
      answer;
      reached = new Promise((resolve) =>
        on(this.prices)
          .list()
          .answers(() => new Promise(() => resolve(0))),
      );
      async setup() {
        this.answer = Promise.resolve(send(this.app));
        await this.reached;
      }
      @Timeout(20) async hangs() {
        expect: await this.answer;
      }
    }
  }
}
