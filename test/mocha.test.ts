import assert from 'node:assert/strict';
import { FORMATS, inProject, mochaBin, root, tsconfig } from './loader/project.js';

const APP = `
  import 'reflect-metadata';
  import { Injectable, Module } from '@nestjs/common';
  @Injectable() export class Rates { rate(): number { return 1; } }
  @Injectable() export class Bank {
    timer = setInterval(() => {}, 1000);
    constructor(public rates: Rates) {}
    onModuleDestroy() { clearInterval(this.timer); }
  }
  @Module({ providers: [Rates, Bank] }) export class AppModule {}`;

const spec = (name, body) => `
  import assert from 'node:assert/strict';
  import { Autowired, Context, Feature, Spec, SpecBean, on } from 'specbean';
  import { nest } from 'specbean/nest';
  import { AppModule, Bank, Rates } from './app.js';
  @Spec @Context(nest(AppModule)) class ${name} {
    @SpecBean rates!: Rates;
    @Autowired bank!: Bank;
    @Feature mocks() { on(this.rates).rate().returns(2); assert.equal(this.bank.rates.rate(), 2); }
    ${body}
  }`;

const project = (files) => ({ 'tsconfig.json': tsconfig(), 'app.ts': APP, ...files });

describe("mocha's command line", () => {
  for (const [format, manifest] of Object.entries(FORMATS)) {
    it(`runs ${format} in parallel, with failures, and exits by itself`, () => {
      const files = {
        'a.spec.ts': spec('ASpec', ''),
        'b.spec.ts': spec('BSpec', '@Feature fails() { assert.equal(1, 2); }'),
      };
      const { status, output } = inProject(project({ ...manifest, ...files }), ({ mocha }) =>
        mocha('--parallel', '--jobs', '2', '*.spec.ts'),
      );
      assert.match(output, /2 passing[^]*1 failing[^]*BSpec\s+fails:[^]*1 !== 2[^]*b\.spec\.ts:10/);
      assert.equal(status, 1);
    });
  }

  it('gives the stock reporters each feature', () => {
    const files = project({ 'a.spec.ts': spec('ASpec', '@Feature hangs() { return new Promise(() => {}); }') });
    const outputs = inProject(files, ({ mocha }) =>
      ['json', 'xunit', 'tap'].map((name) => mocha('--timeout', '300', '-R', name, 'a.spec.ts').output),
    );
    const { passes, failures } = JSON.parse(outputs[0]);
    assert.deepEqual([passes[0].fullTitle, failures[0].fullTitle], ['ASpec mocks', 'ASpec hangs']);
    assert.match(failures[0].err.message, /the feature timed out after 300 ms/);
    assert.match(outputs[1], /<testcase classname="ASpec" name="hangs"[^>]*><failure>/);
    assert.match(outputs[2], /ok 1 ASpec mocks\nnot ok 2 ASpec hangs/);
  });

  for (const [kind, escape] of [
    ['thrown in a timer', 'setTimeout(() => { throw error; })'],
    ['that nothing awaits', 'void Promise.reject(error)'],
  ]) {
    it(`fails the feature for an error ${kind}, and tears down before the next`, () => {
      const body = `
        async cleanup() { await new Promise((resolve) => setTimeout(resolve, 20)); console.log('cleaned'); }
        @Feature escapes() { const error = new Error('stray'); ${escape}; return new Promise(() => {}); }
        @Feature next() { console.log('next'); }`;
      const { status, output } = inProject(project({ 'a.spec.ts': spec('ASpec', body) }), ({ mocha }) =>
        mocha('--timeout', '0', 'a.spec.ts'),
      );
      assert.match(
        output,
        /cleaned[^]*cleaned\s+1\) escapes\s+next\s+cleaned[^]*2 passing[^]*1 failing[^]*Error: stray/,
      );
      assert.equal(status, 1);
    });
  }
});

describe('specs that plain tsc compiled, without the loader', () => {
  const SOURCE = `
    import assert from 'node:assert/strict';
    import { AutoCleanup, Autowired, Context, DirtiesContext, Feature, Mock, Shared, Spec, SpecBean, StubBeans, on } from 'specbean';
    import { nest } from 'specbean/nest';
    class Rates { rate(): number { return 1; } }
    class Audit {}
    const providers = [Rates, Audit, { provide: 'BANK', useFactory: (rates: Rates) => ({ rates }), inject: [Rates] }];
    let closed = 0;
    @StubBeans(Audit) @DirtiesContext
    abstract class Base {
      @Shared(() => 10) count!: number;
      @AutoCleanup file = { close: () => closed++ };
      @Feature inherited() { assert.equal(this.count++, 10); }
    }
    @Spec @Context(nest({ providers }))
    export class PlainSpec extends Base {
      @SpecBean rates = Mock(Rates);
      @Autowired('BANK') bank!: { rates: Rates };
      @Feature() own() {
        on(this.rates).rate().returns(2);
        assert.deepEqual([this.bank.rates.rate(), this.count, closed], [2, 11, 1]);
      }
    }
    @Spec export class InitialiserSpec { @Shared list = [1]; @Feature works() {} }
    @DirtiesContext @Spec export class UnderSpec { @Feature works() {} }`;

  for (const experimentalDecorators of [true, false]) {
    for (const useDefineForClassFields of [true, false]) {
      const options = { experimentalDecorators, useDefineForClassFields };
      it(`passes tsc --strict and runs with ${JSON.stringify(options)}`, () => {
        const types = { typeRoots: [`${root}/node_modules/@types`], types: ['node'], skipLibCheck: true };
        const config = tsconfig({ ...options, ...types, emitDecoratorMetadata: false, strict: true, outDir: 'out' });
        const { tests } = inProject({ 'tsconfig.json': config, 'a.spec.ts': SOURCE }, ({ node }) => {
          assert.deepEqual(node(`${root}/node_modules/typescript/bin/tsc`), { status: 0, output: '' });
          return JSON.parse(node(mochaBin, '-R', 'json', 'out/a.spec.js').output);
        });
        assert.deepEqual(
          tests.map(({ err }) => err.message),
          [
            undefined,
            undefined,
            'InitialiserSpec.list: without the transform, the initialiser of a @Shared field would run for every iteration. Write @Shared(() => …) list, assign it in setupSpec(), or run with --require specbean/register.',
            'UnderSpec: @Spec is not the topmost decorator. Move it above the others.',
          ],
        );
      });
    }
  }
});

describe("specbean's entry points", () => {
  it('share one state between import and require, and load no container, runner or compiler', () => {
    const script = `
      import { createRequire } from 'node:module';
      const require = createRequire(import.meta.url);
      for (const entry of ['', '/nest', '/inversify', '/tsyringe']) {
        const [imported, required] = [await import('specbean' + entry), require('specbean' + entry)];
        console.log(Object.keys(required).every((name) => imported[name] === required[name]));
      }
      console.log(Object.keys(require.cache).filter((file) => /node_modules.(@nestjs|inversify|tsyringe|mocha|typescript|oxc)/.test(file)));`;
    const { output } = inProject({ 'a.mjs': script }, ({ node }) => node('a.mjs'));
    assert.equal(output, 'true\ntrue\ntrue\ntrue\n[]\n');
  });
});
