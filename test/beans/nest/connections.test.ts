import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { inProject, tsconfig } from '../../loader/project.js';

const at = (name) => JSON.stringify(createRequire(import.meta.url).resolve(name));

const SPEC = `
import 'reflect-metadata';
import { Controller, Get, Injectable, Module } from '@nestjs/common';
import { Autowired, CONTAINER, Context, Mock, Spec, SpecBean, Timeout, on } from 'specbean';
import { nest } from 'specbean/nest';
const request = require(${at('supertest')});
const { ExpressAdapter } = require(${at('@nestjs/platform-express')});
const { FastifyAdapter } = require(${at('@nestjs/platform-fastify')});

@Injectable() class Prices { async list() { return []; } }
@Controller() class Pages {
  constructor(readonly prices: Prices) {}
  @Get() page() { return this.prices.list(); }
}
@Module({ controllers: [Pages], providers: [Prices] }) class App {}

const ways = {
  supertest: (app) => request(app.getHttpServer()).get('/'),
  listening: (app) => app.listen(0, '127.0.0.1').then(async () => fetch(await app.getUrl())),
  localhost: (app) => app.listen(0, 'localhost').then(async () => fetch(await app.getUrl())),
};
const handler = (app) => request(app.getHttpAdapter().getInstance()).get('/');
for (const [Adapter, more] of [[ExpressAdapter, { handler }], [FastifyAdapter, {}]]) {
  for (const send of Object.values({ ...ways, ...more })) {
    @Spec @Context(nest(App, { platform: () => new Adapter() }))
    class OpenSpec {
      @SpecBean prices = Mock(Prices);
      @Autowired(CONTAINER) app;
      reached = new Promise((resolve) => on(this.prices).list().answers(() => new Promise(() => resolve(0))));
      async setup() {
        this.answer = Promise.resolve(send(this.app));
        await this.reached;
      }
      @Timeout(20) async hangs() { expect: await this.answer; }
    }
  }
}`;

describe('a Nest app with a request that is never answered', () => {
  it('closes, and lets the process end', () => {
    const files = { 'tsconfig.json': tsconfig(), 'a.spec.ts': SPEC };
    const { status, output } = inProject(files, ({ mocha }) => mocha('--timeout', '20000', 'a.spec.ts'));
    const timedOut =
      "SpecError: OpenSpec 'hangs': the feature timed out after 20 ms. Look for a promise that never settles, or raise the time limit.";
    assert.deepEqual(output.match(/\w*Error: .*/g), Array(7).fill(timedOut), output);
    assert.equal(status, 7);
  });
});
