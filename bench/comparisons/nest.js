import { setTimeout } from 'node:timers/promises';
import { measure, ratioOf } from '../harness/measure.js';
import { JEST, LOADER, MOCHA, TSCONFIG, runTests, workload, writeProject } from '../harness/project.js';
import { atLeast, atMost } from '../harness/tables.js';
import { MODULES, appFiles } from '../workloads/nest/app.js';
import { CASES, SUITES, suiteFiles } from '../workloads/nest/suites.js';

/** What ts-jest's manual gives for ES modules, which Nest 12 consists of. */
const JEST_CONFIG = {
  testMatch: ['<rootDir>/test/jest/*.test.ts'],
  extensionsToTreatAsEsm: ['.ts'],
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' },
  transform: { '^.+\\.ts$': ['ts-jest', { useESM: true }] },
};

/**
 * Supertest listens on a new port for each test, and Linux holds each for a minute. With 7,000 of them held, to find a
 * free one takes longer than a test. So runs begin at least this many milliseconds apart.
 */
const SPACING = 11_000;
let lastStart = -Infinity;

export async function compare({ rounds }) {
  const folder = writeProject('nest', {
    'package.json': { type: 'module', jest: JEST_CONFIG },
    'tsconfig.json': TSCONFIG,
    'tally.cjs': workload('tally.cjs'),
    ...appFiles(),
    ...Object.assign({}, ...Object.keys(SUITES).map(suiteFiles)),
  });
  const mocha = (suite, env) => (filter) =>
    runTests(folder, [...MOCHA, ...LOADER, '--timeout', '30000', '--grep', filter, `test/${suite}/*.test.ts`], env);
  const runs = {
    'specbean live': mocha('specbean', { BENCH_SWAP: 'live' }),
    'specbean boot': mocha('specbean', { BENCH_SWAP: 'boot' }),
    'the floor': mocha('floor'),
    '@nestjs/testing, mocha': mocha('mocha'),
    '@nestjs/testing, jest': (filter) => runTests(folder, ['--experimental-vm-modules', ...JEST, '-t', filter]),
  };
  // One test is enough to fill each side's cache of compiled files.
  for (const run of Object.values(runs)) run('Module0Spec totals 0$');
  const tests = MODULES.length * CASES.length;
  const work = { passed: tests, values: tests, sum: MODULES.length * CASES.reduce((all, { total }) => all + total, 0) };
  const measureSides = (names, rounds) => {
    const sides = Object.fromEntries(names.map((name) => [name, () => spaced(() => runs[name]('totals'))]));
    return measure(sides, { rounds, warmUps: 0, work });
  };
  // The floor is close, and so needs more rounds than the slow peers can be given.
  return [
    besideTheFloor(await measureSides(['specbean live', 'specbean boot', 'the floor'], rounds ?? 11)),
    besideBoots(await measureSides(['specbean live', '@nestjs/testing, mocha', '@nestjs/testing, jest'], rounds ?? 3)),
  ];
}

async function spaced(run) {
  await setTimeout(Math.max(0, lastStart + SPACING - performance.now()));
  lastStart = performance.now();
  return run();
}

function besideTheFloor(results) {
  const [live, , floor] = Object.values(results);
  const targets = [
    atMost(1.25, `${live.name} ÷ ${floor.name}, in time`, ratioOf(live, floor)),
    atMost(1.25, `${live.name} ÷ ${floor.name}, in peak memory`, live.memory / floor.memory),
  ];
  return { title: 'A Nest app of 200 providers, 1,000 tests over HTTP: beside the floor', results, targets };
}

function besideBoots(results) {
  const [live, underMocha, underJest] = Object.values(results);
  const targets = [
    atLeast(5, `${underMocha.name} ÷ ${live.name}`, ratioOf(underMocha, live)),
    atLeast(10, `${underJest.name} ÷ ${live.name}`, ratioOf(underJest, live)),
  ];
  return { title: 'The same app and tests: beside a boot for each test', results, targets };
}
