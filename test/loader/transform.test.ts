import assert from 'node:assert/strict';
import { assertPasses, outputOfFailure, tsconfig } from './project.js';

const OPTIONS = {
  'legacy decorators and defined fields': { emitDecoratorMetadata: false },
  'legacy decorators and assigned fields': { target: 'es2019', isolatedModules: true },
  'standard decorators and defined fields': { experimentalDecorators: false, emitDecoratorMetadata: false },
  'standard decorators and assigned fields': {
    experimentalDecorators: false,
    emitDecoratorMetadata: false,
    target: 'es2021',
  },
};

const SHARED = `import { Spec, Shared, Verify } from 'specbean';
  import { Base } from './base.js';
  let made = 0;
  @Spec
  export class SharedSpec extends Base {
    @Shared list = [++made]
    @Shared() size: number = this.list.length;@Shared late?: string;
    copy = [...this.list, this.size];
    @Verify isMadeOnce() { made === 1; }
    first() { when: this.list.push(2); then: this.copy.join() === '1,1'; }
    second() { expect: this.copy.join() === '1,2,1'; this.isMadeOnce(); }
  }`;

const BEANS = `import 'reflect-metadata';
  import { container } from 'tsyringe';
  import { Autowired, Context, Spec, SpecBean, isMock } from 'specbean';
  import { tsyringe } from 'specbean/tsyringe';
  import { Clock } from './app.js';
  import * as app from './app.js';
  container.registerSingleton(Clock).registerSingleton(app.Mailer);
  @Spec @Context(tsyringe())
  class BeansSpec {
    @Autowired clock!: Clock;
    @SpecBean() mailer?: app.Mailer | undefined;
    filled() { expect: this.clock instanceof Clock && isMock(this.mailer); }
  }`;

describe('the transform', () => {
  for (const [index, [name, options]] of Object.entries(OPTIONS).entries()) {
    it(`works with ${name}`, () => {
      const files = {
        'package.json': { type: index % 2 ? 'commonjs' : 'module' },
        'tsconfig.json': tsconfig(options),
        'base.ts': 'export abstract class Base { inherited() { expect: [1].length === 1; } }',
        'a.spec.ts': `import './base.js';\n${SHARED}`,
        'app.ts': 'export class Clock {} export class Mailer {}',
        'b.spec.ts': BEANS,
      };
      assertPasses(files, 4);
    });
  }

  it('takes no imported interface for the global class of its name', () => {
    const output = outputOfFailure({
      'package.json': { type: 'module' },
      'tsconfig.json': tsconfig({ emitDecoratorMetadata: false }),
      'app.ts': 'export class Clock {} export class Mailer {} export interface Request {}',
      'a.spec.ts': BEANS.replace('{ Clock }', '{ Clock, Request }').replace('clock!: Clock', 'request!: Request'),
    });
    assert.match(output, /BeansSpec\.request: .*token/);
    assert.doesNotMatch(output, /provide/);
  });

  it('needs no blanks between what it edits', () => {
    const spec = `import{Spec,Shared,Mock,calls,old,thrown}from'specbean';@Spec export default class{@Shared a=1
      x(){let m=Mock<any>();when:m.a();then:calls(1,m).a();calls(0,m).b();old(m)===m;this.a===1;cleanup:m.c()}
      async y(){when:throw 1;then:thrown();cleanup:await 1}z(){when:then:1}w(){cleanup:this.a++}
      v(){when:;then:calls(0,Mock<any>());cleanup:;}}`;
    assertPasses({ 'a.spec.ts': spec }, 5);
  });

  it("knows specbean's names through files and packages that pass them on", () => {
    assertPasses({
      'tsconfig.json': tsconfig({ paths: { '@testing': ['./testing/index.ts'] } }),
      'testing/index.ts': `export * from 'specbean'; export * from './own'; export * as sb from 'specbean';
        export const verify = (_: unknown, own: () => unknown) => own();`,
      'testing/own.ts': `import * as all from 'specbean'; export { Shared as Once } from 'specbean'; export * from './index';
        export const before = all.old;`,
      'node_modules/kit/package.json': { name: 'kit', peerDependencies: { specbean: '*' } },
      'node_modules/kit/index.js': `exports.fails = require('specbean').thrown;`,
      'node_modules/kit/index.d.ts': `export { thrown as fails } from 'specbean';`,
      'a.spec.ts': `import { Spec, Once, before, sb, verify } from '@testing'; import { fails } from 'kit';
        const { noExceptionThrown } = require('specbean');
        @Spec class AliasSpec {
          @Once list = [1];
          works() {
            when: this.list.pop(); JSON.parse('');
            then: fails(SyntaxError); before(this.list.length) === sb.old(this.list.length);
            when:;
            then: noExceptionThrown(); verify(1, () => { Number.isNaN(1); }) === undefined;
          }
        }`,
    });
  });
});
