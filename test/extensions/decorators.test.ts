import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { inProject, root, tsconfig } from '../loader/project.js';

const SPEC = `
import { existsSync } from 'node:fs';
import { ClassRule, ConfinePrototypeChanges, FailsWith, Ignore, IgnoreIf, IgnoreRest, Issue, Narrative, PendingFeature,
  PendingFeatureIf, RepeatUntilFailure, Requires, RestoreEnv, Retry, Rule, See, Shared, Spec, Stepwise, Subject, Tag,
  TempDir, Timeout, Title, Use, Where, defineDirective } from 'specbean';
import type { Interceptor, Precondition, RetryContext, SpecModel } from 'specbean';
class Cart { size = 1; }
class Till {}
class Refused extends Error { constructor(readonly code: number) { super(); } }
let model: SpecModel;
let tries = 0;
const Seen = defineDirective({ visitSpec: (spec) => void (model = spec) });

@Spec @Seen @Retry @RestoreEnv @Stepwise @Timeout(5000) @Title('All') @Narrative('of them') @Tag('a') @Subject(Cart)
@ConfinePrototypeChanges(Cart) @Use(Cart, { double() { return this.size * 2; } }) @Requires(({ node }) => node.atLeast(20))
export class AllSpec {
  @Subject till: Till = new Till();
  @TempDir dir!: string;
  @Shared @TempDir({ cleanup: 'always' }) all!: string;
  @Rule rule: Interceptor = (invocation) => invocation.proceed();
  @Shared @ClassRule classRule: Interceptor = (invocation) => invocation.proceed();
  @Timeout(5000) setup() {}
  @See('x') @Issue('1') @RestoreEnv fields() { expect: existsSync(this.dir) && existsSync(this.all) && 'double' in new Cart(); }
  subjects() { expect: model.about.subjects.join() === 'Cart,till'; }
  retried() { expect: ++tries === 2; }
  @Retry({ exceptions: [Refused], condition: ({ instance }: RetryContext<AllSpec>) => instance.dir }) own() { expect: true; }
  @FailsWith(Refused) fails() { given: throw new Refused(1); expect: true; }
  @Ignore ignored() { expect: false; }
  @PendingFeature pending() { expect: false; }
  @PendingFeatureIf(({ os }) => os.arch, 'why') pendingIf() { expect: false; }
  @Stepwise @IgnoreIf(({ data }: Precondition<AllSpec, { n: number }>) => data.n === 0) @Where([{ n: 0 }, { n: 1 }])
  rows({ n }: { n: number }) { expect: n; }
}
@Spec @Ignore export class IgnoredSpec { a() { expect: false; } }
@Spec export class FocusSpec {
  @IgnoreRest @Retry a() { expect: true; }
  @RepeatUntilFailure({ maxAttempts: 2 }) b() { expect: true; }
  @Ignore @RepeatUntilFailure c() { expect: true; }
}`;

// Each line that ends in "// wrong" must be refused, and no other.
const WRONG = `
import { FailsWith, IgnoreIf, Retry, Tag, TempDir, Timeout } from 'specbean';
export class Wrong {
  @Timeout a() {} // wrong
  @Timeout('5s') b() {} // wrong
  @Retry({ cuont: 1 }) c() {} // wrong
  @FailsWith(Map) d() {} // wrong
  @IgnoreIf(({ os }) => os.isWindoze) e() {} // wrong
  @Tag() f() {} // wrong
  @TempDir({ cleanup: 'no' }) g = ''; // wrong
}`;

describe('the built-in directives in a strict project', () => {
  for (const experimentalDecorators of [true, false]) {
    it(`pass tsc and run, with experimentalDecorators ${experimentalDecorators}`, () => {
      const options = {
        experimentalDecorators,
        emitDecoratorMetadata: experimentalDecorators,
        strict: true,
        noEmit: true,
        allowUnusedLabels: true,
        skipLibCheck: true,
        types: ['node'],
      };
      inProject(
        { 'tsconfig.json': tsconfig(options), 'a.spec.ts': SPEC, 'wrong.ts': WRONG },
        ({ folder, node, mocha }) => {
          symlinkSync(join(root, 'node_modules/@types'), join(folder, 'node_modules/@types'), 'junction');
          const { output } = node(join(root, 'node_modules/typescript/bin/tsc'));
          assert.deepEqual(
            [...new Set([...output.matchAll(/^(\S+)\((\d+),/gm)].map(([, file, line]) => `${file}:${line}`))],
            WRONG.split('\n').flatMap((line, index) => (line.endsWith('// wrong') ? [`wrong.ts:${index + 1}`] : [])),
            output,
          );
          assert.match(mocha('--reporter', 'dot', 'a.spec.ts').output, /^[\s.․,]*8 passing \(\w+\)\s+6 pending\s*$/);
        },
      );
    });
  }
});
