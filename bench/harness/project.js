import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { bench, modules } from './install.js';

/** The arguments to `node` that start mocha. */
export const MOCHA = [join(modules, 'mocha/bin/mocha.js'), '--no-config', '--no-package', '--reporter', 'dot'];
export const LOADER = ['--require', 'specbean/register'];
export const JEST = [join(modules, 'jest/bin/jest.js'), '--runInBand', '--cacheDirectory', '.jest'];

/** As the Nest CLI writes it, in what matters to compilers. */
export const TSCONFIG = {
  compilerOptions: {
    target: 'es2023',
    module: 'nodenext',
    types: ['node'],
    strict: true,
    isolatedModules: true,
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
    allowUnusedLabels: true,
    skipLibCheck: true,
  },
};

/**
 * Writes a new project in bench/generated/, where it stays to be read and profiled, and gives its folder.
 * @param files the text, or else the JSON, of each path.
 */
export function writeProject(name, files) {
  const folder = join(bench, 'generated', name);
  rmSync(folder, { recursive: true, force: true });
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), typeof content === 'string' ? content : JSON.stringify(content, null, 2));
  }
  return folder;
}

/** The text of a file in bench/workloads/. */
export function workload(path) {
  return readFileSync(join(bench, 'workloads', path), 'utf8');
}

/** The texts of a folder in bench/workloads/, by name. */
export function workloads(folder) {
  const names = readdirSync(join(bench, 'workloads', folder));
  return Object.fromEntries(names.map((name) => [name, workload(join(folder, name))]));
}

/** Runs `node` to its end, and gives the milliseconds that it took and all that it printed. A failure throws. */
export function runNode(cwd, args, env = {}) {
  const options = { cwd, env: { ...process.env, NO_COLOR: '1', ...env }, encoding: 'utf8', maxBuffer: 2 ** 28 };
  const start = performance.now();
  const { status, error, stdout, stderr } = spawnSync(process.execPath, args, options);
  const time = performance.now() - start;
  const output = `${stdout}\n${stderr}`;
  if (status !== 0) throw new Error(`node ${args.join(' ')} failed in ${cwd}:\n${error ?? output.slice(-4000)}`);
  return { time, output };
}

/**
 * A sample of a whole run of mocha or jest. Its work is the number of tests that passed, and what they gave to
 * workloads/tally.cjs; the processor time and the peak memory come from there too, if it was loaded.
 */
export function runTests(cwd, args, env) {
  const { time, output } = runNode(cwd, args, env);
  const passed = Number(/(?:(\d+) passing|^Tests: +(\d+) passed)/m.exec(output)?.slice(1).find(Boolean));
  const tallies = [...output.matchAll(/tally (\{.*\})$/gm)].map(([, json]) => JSON.parse(json));
  const total = (key) => tallies.reduce((sum, tally) => sum + tally[key], 0);
  const { cpu, memory } = tallies.at(-1) ?? {};
  return { time, cpu, memory, work: { passed, values: total('values'), sum: total('sum') } };
}

/** A sample of the microseconds that one test takes, by workloads/stopwatch.cjs. Its work is the tests' distinct values. */
export function timeTests(cwd, args, tests, env) {
  const { output } = runNode(cwd, args, { ...env, BENCH_TESTS: String(tests) });
  const { microseconds, values } = JSON.parse(/stopwatch (\{.*\})$/m.exec(output)?.[1] ?? '{}');
  return { time: microseconds, work: values };
}
