import { measure, ratioOf } from '../harness/measure.js';
import { LOADER, MOCHA, TSCONFIG, runTests, workload, writeProject } from '../harness/project.js';
import { atMost } from '../harness/tables.js';

const ROWS = 10_000;

const DATA = `const rows = Array.from({ length: ${ROWS} }, (_, a) => ({ a, b: a % 7, sum: a + (a % 7) }));`;

const SPEC = `import { Spec, Where } from 'specbean';
import { tally } from './tally.cjs';

${DATA}

@Spec
export class SumSpec {
  @Where(rows)
  '#a plus #b is #sum'({ a, b, sum }: { a: number; b: number; sum: number }) {
    given: tally(a + b);

    expect: a + b === sum;
    sum - b === a;
    Math.max(a, b) <= sum;
  }
}
`;

const PLAIN = `const assert = require('node:assert/strict');
const { tally } = require('./tally.cjs');

${DATA}

describe('SumSpec', () => {
  for (const { a, b, sum } of rows) {
    it(\`\${a} plus \${b} is \${sum}\`, () => {
      tally(a + b);

      assert.equal(a + b, sum);
      assert.equal(sum - b, a);
      assert.ok(Math.max(a, b) <= sum);
    });
  }
});
`;

export async function compare({ rounds = 31 }) {
  const folder = writeProject('rows', {
    'package.json': { type: 'commonjs' },
    'tsconfig.json': TSCONFIG,
    'tally.cjs': workload('tally.cjs'),
    'rows.spec.ts': SPEC,
    'plain.test.js': PLAIN,
  });
  const sum = Array.from({ length: ROWS }, (_, a) => a + (a % 7)).reduce((total, each) => total + each);
  const results = await measure(
    {
      specbean: () => runTests(folder, [...MOCHA, ...LOADER, 'rows.spec.ts']),
      'plain JavaScript': () => runTests(folder, [...MOCHA, 'plain.test.js']),
    },
    { rounds, work: { passed: ROWS, values: ROWS, sum } },
  );
  const [ours, plain] = Object.values(results);
  const targets = [atMost(1.5, 'specbean ÷ plain JavaScript', ratioOf(ours, plain))];
  return [{ title: '10,000 unrolled rows, three conditions each', results, targets }];
}
