import { execFileSync } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { Ignore, IgnoreIf, Mock, RestoreEnv, Shared, Spec, Stepwise, Tag, Where } from 'specbean';
import { calls, equal, instanceOf, table, thrown } from 'specbean';
import { note } from '../src/events.js';

@Spec
export class RowsSpec {
  @Where(table`
    a | b || max
    1 | 3 || 3
    7 | 4 || 7
  `)
  'the maximum of #a and #b is #max'({ a, b, max }: { a: number; b: number; max: number }) {
    expect: Math.max(a, b) === max;
  }

  @Where(async function* () {
    yield* [{ n: 1 }, { n: 2 }];
  })
  'reads rows lazily'({ n }: { n: number }) {
    given: note(`lazy row ${n}`);
    expect: n > 0;
  }
}

@Spec
export class SkipsSpec {
  @Ignore('not yet')
  'is ignored'() {
    expect: false;
  }

  @Where([{ n: 1 }, { n: 2 }])
  @IgnoreIf(({ data }) => data.n === 2)
  'skips row #n as it runs'({ n }: { n: number }) {
    expect: n === 1;
  }
}

@Spec
@Stepwise
export class OrderSpec {
  @Shared steps: number[] = [];

  @Where([1, 2, 3, 4, 5].map((n) => ({ n })))
  async 'takes step #n'({ n }: { n: number }) {
    given: await new Promise((resolve) => setTimeout(resolve, 6 - n));
    expect: this.steps.push(n) === n;
  }
}

@Spec
export class RealmSpec {
  async 'knows the errors of Node'() {
    when: await readFile('no such file');
    then: thrown(Error).message.includes('ENOENT');

    when: new URL('no address');
    then: thrown(TypeError);
  }

  async 'compares what Node makes with literals'() {
    given: 'a function that takes an error';
    const log = Mock<(error: unknown) => void>();

    when: log(await readFile('no such file').catch((error: unknown) => error));

    then: calls(1, log)(instanceOf(Error));
    equal(structuredClone({ list: [1], map: new Map([[1, new Date(0)]]) }), {
      list: [1],
      map: new Map([[1, new Date(0)]]),
    });
    equal(execFileSync('echo', ['a']), Buffer.from('a\n'));
  }

  @RestoreEnv
  'changes the environment'() {
    when: process.env.CONFORMANCE = 'changed';
    then: process.env.CONFORMANCE === 'changed';
  }

  'has the environment back'() {
    expect: !('CONFORMANCE' in process.env);
  }
}

@Spec
@Tag('excluded')
export class ExcludedSpec {
  'never runs'() {
    expect: false;
  }
}
