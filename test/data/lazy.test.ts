import assert from 'node:assert/strict';
import { Feature, Rollup, Shared, Spec, Where, defineDirective, pipes } from 'specbean';
import { inProject, tsconfig } from '../loader/project.js';
import { failure, passes, run } from '../support/embedded.js';

const results = (outcomes) => outcomes.map(({ title, state, message }) => `${title}: ${message ?? state}`);

describe('lazy data', () => {
  let log;
  beforeEach(() => (log = []));

  async function* counting(to, error?) {
    try {
      for (let n = 1; n <= to; n++) {
        log.push(`read ${n}`);
        yield { n };
      }
      if (error) throw error;
    } finally {
      log.push('closed');
    }
  }

  it('is evaluated after setupSpec, read a row at a time, reported row by row and closed', async () => {
    const Traced = defineDirective({
      visitFeature: (feature) =>
        feature.intercept('feature', async (invocation) => {
          log.push('<');
          await invocation.proceed();
          log.push('>');
        }),
    });
    const outcomes = await passes(() => {
      @Spec
      class LazySpec {
        @Shared count;
        setupSpec() {
          this.count = 2;
        }
        @Traced @Where(async (shared) => counting(shared.count)) 'row #n'({ n }) {
          log.push(`run ${n}`);
        }
        @Traced @Where([{ n: 3 }, { n: 4 }]) 'known #n'({ n }) {
          log.push(`run ${n}`);
        }
      }
    });
    assert.deepEqual(results(outcomes), ['row 1: passed', 'row 2: passed', 'known 3: passed', 'known 4: passed']);
    assert.equal(log.join(', '), '<, read 1, run 1, read 2, run 2, closed, >, <, run 3, run 4, >');
  });

  it('keeps the results so far when the provider throws, and closes it', async () => {
    const outcomes = await run(() => {
      @Spec
      class MidwaySpec {
        @Where(() =>
          Object.assign(counting(2, new Error('lost')), { [Symbol.asyncDispose]: () => log.push('disposed') }),
        )
        'row #n'({ n }) {
          if (n === 1) throw new Error('one');
        }
        @Feature next() {}
      }
    });
    assert.deepEqual(results(outcomes), [
      'row 1: one\n\nRow #0: n: 1',
      'row 2: passed',
      "row #n: MidwaySpec 'row #n': its data failed after 2 rows: lost",
      'next: passed',
    ]);
    assert.deepEqual(log.slice(-2), ['closed', 'disposed']);
  });

  it('closes the provider after --bail, and every pipe when one ends early', async () => {
    await run(
      () => {
        @Spec
        class BailSpec {
          @Where(() => counting(9)) fails() {
            throw new Error('stop');
          }
        }
      },
      { bail: true },
    );
    await run(() => {
      @Spec
      class ShortSpec {
        @Where(pipes({ a: counting(9), b: [1] })) works() {}
      }
    });
    assert.deepEqual(log, ['read 1', 'read 2', 'closed', 'read 1', 'read 2', 'closed']);
  });

  it('keeps all rows of a feature that --grep picks, and retries a row', async () => {
    const outcomes = await run(
      () => {
        @Spec
        class RetrySpec {
          @Where(() => counting(2)) 'row #n'({ n }) {
            log.push(`run ${n}`);
            if (n === 2 || log.length === 2) throw new Error('no');
          }
        }
      },
      { grep: 'row #n', retries: 1 },
    );
    assert.deepEqual(results(outcomes), ['row 1: passed', 'row 2: no\n\nRow #1: n: 2']);
    assert.equal(log.join(', '), 'read 1, run 1, run 1, read 2, run 2, run 2, closed');
  });

  it('refuses an endless provider at its limit, also behind a filter', async () => {
    const outcomes = await run(() => {
      @Spec
      class EndlessSpec {
        @Rollup @Where(() => counting(Infinity), { maxRows: 3 }) endless() {}
        @Where(pipes({ n: counting(Infinity) }).filter(() => false), { maxRows: 3 }) filtered() {}
      }
    });
    const cause = 'its data has more than 3 rows. If it does end, raise the limit: @Where(data, { maxRows }).';
    assert.deepEqual(
      outcomes.map(({ message }) => message),
      [`EndlessSpec 'endless': ${cause}`, `EndlessSpec 'filtered': ${cause}`],
    );
    assert.equal(log.filter((line) => line === 'closed').length, 2);
  });

  it('has a limit of a million rows by default', async () => {
    const message = await failure(() => {
      @Spec
      class HugeSpec {
        @Where(Array.from({ length: 1_000_001 }, () => ({}))) huge() {}
      }
    });
    assert.match(message, /its data has more than 1,000,000 rows/);
  });

  it('says that an iterator was used up', async () => {
    const message = await failure(() => {
      @Spec
      @Where(counting(1))
      class OnceSpec {
        @Feature one() {}
        @Feature two() {}
      }
    });
    assert.equal(
      message,
      "OnceSpec 'two': its data has no rows, so nothing would be tested. An iterator can be read only once: write @Where(() => …).",
    );
  });

  it('times out a provider that hangs', async () => {
    const message = await failure(
      () => {
        @Spec
        class StuckSpec {
          @Where(() => new Promise<never>(() => {})) waits() {}
        }
      },
      { timeout: 100 },
    );
    assert.equal(
      message,
      "StuckSpec 'waits': reading its data timed out after 100 ms. Look for a promise that never settles, or raise the time limit.",
    );
  });

  it('reports rows one by one under --parallel', () => {
    const spec = `import { Spec, Where } from 'specbean';
      @Spec class LazySpec { @Where(() => [{ n: 1 }, { n: 2 }]) 'row #n'({ n }) { if (n === 2) throw new Error('two'); } }`;
    const { output } = inProject({ 'tsconfig.json': tsconfig(), 'a.spec.ts': spec }, ({ mocha }) =>
      mocha('--parallel', '--jobs', '2', 'a.spec.ts'),
    );
    assert.match(output, /✔ row 1.*\n\s+1\) row 2\n[^]*1 passing[^]*1 failing/);
  });

  it('runs 100,000 rolled-up rows in flat memory', () => {
    const spec = `import { Mock, Rollup, Spec, Where, calls } from 'specbean';
      function* many() { for (let n = 0; n < 100_000; n++) yield { n, ballast: new Array(100).fill(n) }; }
      @Spec class ManySpec {
        sink = Mock<{ take(ballast: number[]): void }>();
        @Rollup @Where(many()) runs({ n, ballast }) {
          calls(1, this.sink).take;
          this.sink.take(ballast);
          if (n === 10_000 || n === 99_999) { gc(); console.log('heap', process.memoryUsage().heapUsed); }
        }
      }`;
    const { output } = inProject({ 'tsconfig.json': tsconfig(), 'a.spec.ts': spec }, ({ mocha }) =>
      mocha('--node-option', 'expose-gc', 'a.spec.ts'),
    );
    const [early, late] = [...output.matchAll(/heap (\d+)/g)].map(([, bytes]) => Number(bytes));
    assert.match(output, /1 passing/);
    assert.ok(late - early < 1_500_000, `the heap grew by ${late - early} bytes`);
  });
});
