// The same 1,000 tests, written out four ways. Each gives the gateway an answer, sends one request, and checks the
// status, the body, and that the gateway was asked once for the right amount.
import { ADDED, MODULES, gatewayOf } from './app.js';

export const CASES = Array.from({ length: 50 }, (_, amount) => ({
  amount,
  answer: 100 + amount,
  total: 100 + amount + ADDED,
}));

export const SUITES = { specbean, floor, mocha, jest };

const FLOOR_APP = `import { NestFactory } from '@nestjs/core';
import { AppModule } from '../../src/app.module.js';

export const app = await NestFactory.create(AppModule, { logger: false });
await app.init();
after(() => app.close());
`;

export function suiteFiles(suite) {
  const files = MODULES.map((module) => [`test/${suite}/module${module}.test.ts`, testFile(suite, module)]);
  return { ...Object.fromEntries(files), ...(suite === 'floor' && { 'test/floor/app.ts': FLOOR_APP }) };
}

function testFile(suite, module) {
  const gateway = gatewayOf(module);
  const send = (app, amount) =>
    `const response = await request(${app}.getHttpServer()).get('/module${module}/${amount}');
    tally(response.body.total);`;
  return `import request from 'supertest';
import { ${gateway} } from '../../src/module${module}.js';
import { tally } from '../../tally.cjs';
${SUITES[suite]({ name: `Module${module}Spec`, gateway, send })}`;
}

function specbean({ name, gateway, send }) {
  const feature = ({ amount, answer, total }) => `
  async 'totals ${amount}'() {
    when: 'it is asked';
    ${send('this.app', amount)}

    then: calls(1, this.gateway).total(${amount}).resolves(${answer});
    response.status === 200;
    equal(response.body, { total: ${total} });
  }
`;
  return `import type { INestApplication } from '@nestjs/common';
import { Autowired, CONTAINER, Context, Spec, SpecBean, calls, equal } from 'specbean';
import { nest } from 'specbean/nest';
import { AppModule } from '../../src/app.module.js';

@Spec
@Context(nest(AppModule, { swap: process.env.BENCH_SWAP as 'live' | 'boot' }))
export class ${name} {
  @SpecBean gateway!: ${gateway};
  @Autowired(CONTAINER) app!: INestApplication;
${CASES.map(feature).join('')}}
`;
}

/** One boot, and a stand-in method that is put on the real bean by hand. */
function floor({ name, gateway, send }) {
  return `import assert from 'node:assert/strict';
import { app } from './app.js';

describe('${name}', () => {
  const gateway = app.get(${gateway});
  let answer: number;
  let asked: number[];

  beforeEach(() => {
    asked = [];
    gateway.total = async (amount) => (asked.push(amount), answer);
  });

  afterEach(() => void Reflect.deleteProperty(gateway, 'total'));
${handMadeTests(send)}});
`;
}

function mocha({ name, gateway, send }) {
  return `import assert from 'node:assert/strict';
${bootForEachTest(name, gateway, 'async (amount: number) => (asked.push(amount), answer)')}
  let answer: number;
  let asked: number[];

  beforeEach(() => void (asked = []));
${handMadeTests(send)}});
`;
}

function jest({ name, gateway, send }) {
  const test = ({ amount, answer, total }) => `
  it('totals ${amount}', async () => {
    total.mockResolvedValue(${answer});
    ${send('app', amount)}

    expect(total.mock.calls).toEqual([[${amount}]]);
    expect(response.status).toBe(200);
    expect(response.body).toEqual({ total: ${total} });
  });
`;
  return `import { afterEach, beforeEach, describe, expect, it, jest } from '@jest/globals';
${bootForEachTest(name, gateway, '(total = jest.fn())')}
  let total: jest.Mock<(amount: number) => Promise<number>>;
${CASES.map(test).join('')}});
`;
}

/** As in the end-to-end test that the Nest CLI writes. */
function bootForEachTest(name, gateway, method) {
  return `import type { INestApplication } from '@nestjs/common';
import { Test } from '@nestjs/testing';
import { AppModule } from '../../src/app.module.js';

describe('${name}', () => {
  let app: INestApplication;

  beforeEach(async () => {
    const module = await Test.createTestingModule({ imports: [AppModule] })
      .overrideProvider(${gateway})
      .useValue({ total: ${method} })
      .compile();
    app = await module.createNestApplication().init();
  });

  afterEach(() => app.close());
`;
}

function handMadeTests(send) {
  const test = ({ amount, answer, total }) => `
  it('totals ${amount}', async () => {
    answer = ${answer};
    ${send('app', amount)}

    assert.deepEqual(asked, [${amount}]);
    assert.equal(response.status, 200);
    assert.deepEqual(response.body, { total: ${total} });
  });
`;
  return CASES.map(test).join('');
}
