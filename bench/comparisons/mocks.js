import { measure, ratioOf } from '../harness/measure.js';
import { JEST, LOADER, MOCHA, TSCONFIG, timeTests, workload, workloads, writeProject } from '../harness/project.js';
import { atLeast } from '../harness/tables.js';

const METHODS = ['find', ...Array.from({ length: 19 }, (_, index) => `method${index}`)];

const REPOSITORY = `exports.Repository = class Repository {
${METHODS.map((name) => `  ${name}(id) {\n    return id;\n  }`).join('\n')}
};
`;

export async function compare({ rounds = 5 }) {
  const folder = writeProject('mocks', {
    'package.json': { type: 'commonjs', jest: { transform: {} } },
    'tsconfig.json': TSCONFIG,
    'repository.cjs': REPOSITORY,
    'stopwatch.cjs': workload('stopwatch.cjs'),
    ...workloads('mocks'),
  });
  // The slower a library, the fewer tests it takes to warm it up and time it.
  const side = (args, tests) => () => timeTests(folder, args, tests);
  const peer = (name, tests) => side([...MOCHA, '--timeout', '0', `${name}.test.cjs`], tests);
  const results = await measure(
    {
      specbean: side([...MOCHA, ...LOADER, 'specbean.spec.ts'], 4000),
      sinon: peer('sinon', 10),
      testdouble: peer('testdouble', 20),
      'ts-mockito': peer('ts-mockito', 200),
      'strong-mock': peer('strong-mock', 4000),
      'jest-mock-extended': side([...JEST, 'jest-mock-extended.test.cjs'], 60),
      "vitest's spies": peer('vitest', 30),
    },
    { rounds, warmUps: 0, work: [6] },
  );
  const [ours, ...peers] = Object.values(results);
  const [fastest] = peers.toSorted((a, b) => a.time - b.time);
  const targets = [atLeast(3, `the fastest peer, ${fastest.name} ÷ specbean`, ratioOf(fastest, ours))];
  return [{ title: 'Mock a class of 20 methods, stub one, call it 3 times, verify', unit: 'µs', results, targets }];
}
