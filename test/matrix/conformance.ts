// Runs the specs of project/ in an installation, and knows what must come of them.
import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { REPORTING } from '../runners/reporting.js';
import { nodeOf, type Installation } from './installation.js';
import type { Runner } from './runners.js';

export type Decorators = 'legacy' | 'standard';

/** Three containers in two modes. */
const onEachApp = (title: string): string[] => Array(6).fill(title);

const WITHOUT_TRANSFORM = [
  ...['swaps one bean and spies on another', 'swaps for a plain test', 'has the real bean back'].flatMap(onEachApp),
  'meets the mock over HTTP',
  'meets the mock over HTTP',
];

const PASSING = [
  ...WITHOUT_TRANSFORM,
  ...onEachApp('stubs a bean by declared type'),
  'runs blocks',
  'the maximum of 1 and 3 is 3',
  'the maximum of 7 and 4 is 7',
  'verifies mocks and spies',
  'stubs by declared type',
  'retries in a temporary folder',
  'fails as expected',
];

const FAILURES = {
  '4 is the maximum of 7 and 4':
    /Condition not satisfied:\n\nMath\.max\(a, b\) === b\n {5}\| {3}\| {2}\| {2}\| {3}\|\n {5}7 {3}7 {2}4 {2}\| {3}4\n {15}false\n[^]*failures\.spec\.ts:13:/,
  'calls too often': /Too many calls for:\n\n {2}calls\(1, send\)\('a'\) {3}\(2 calls\)/,
  hangs: /FailingSpec 'hangs': the feature timed out after 50 ms/,
};

const FAILURES_ON_EACH_APP = {
  'expects another charge':
    /Too few calls for:\n\n {2}calls\(1, this\.gateway\)\.charge\(1\) {3}\(0 calls\)[^]*charge\(4200\)/,
  'replaces what is not there': /UnknownSpec\.mailer: \w+\(\w+\) does not provide 'MAILER'\./,
  'leaves an interaction unmet':
    /Too few calls for:\n\n {2}calls\(1, beans\.get\(Gateway\)\)\.charge\(2\) {3}\(0 calls\)/,
};

const PLAIN_TESTS = { mocha: 'mocha', vitest: 'vitest', jest: '@jest/globals', 'node:test': 'node:test' };

export function tsconfig(decorators: Decorators, options = {}) {
  const legacy = decorators === 'legacy';
  return {
    compilerOptions: {
      target: 'es2022',
      module: 'nodenext',
      types: ['node'],
      strict: true,
      allowUnusedLabels: true,
      skipLibCheck: true,
      experimentalDecorators: legacy,
      emitDecoratorMetadata: legacy,
      ...options,
    },
    include: ['src', 'passing', 'failing'],
  };
}

/** Puts the specs in their first state. */
export function lay(project: Installation, decorators: Decorators = 'legacy', options = {}): void {
  for (const folder of ['src', 'passing', 'failing']) project.copy(`test/matrix/project/${folder}`, folder);
  if (decorators === 'standard') project.copy('test/matrix/project/standard', 'src');
  project.write({ 'tsconfig.json': tsconfig(decorators, options), out: null, test: null });
}

export async function assertConforms(project: Installation, runner: Runner, node?: number, decorators?: Decorators) {
  lay(project, decorators);
  project.write({ ...runner.files?.(project), 'src/runner.ts': plainTestsOf(runner) });
  const command = [await nodeOf(node), ...runner.command(project)];

  const passing = await runSpecs(project, runner, command, specsIn(project, 'passing'));
  assertOutcomes(passing, 0, { passed: PASSING, skipped: ['is ignored'], failed: [] });

  const failing = await runSpecs(project, runner, command, specsIn(project, 'failing'));
  assertOutcomes(failing, runner.kind === 'mocha' ? 21 : 1, {
    passed: ['4 is the maximum of 1 and 4', ...onEachApp('runs after that')],
    skipped: [],
    failed: [...Object.keys(FAILURES), ...Object.keys(FAILURES_ON_EACH_APP).flatMap(onEachApp)],
  });
  for (const { title, message } of failing.outcomes.filter(({ state }) => state === 'failed')) {
    assert.match(message, FAILURES[title] ?? FAILURES_ON_EACH_APP[title]);
  }
}

/** What the project's own tsc emits runs under plain mocha, but for blocks, which fail and say why. */
export async function assertRunsCompiled(project: Installation, mocha: Runner, decorators: Decorators) {
  lay(project, decorators, { outDir: 'out', rootDir: '.' });
  project.write({ 'src/runner.ts': plainTestsOf(mocha) });
  await project.succeeds('node_modules/.bin/tsc');
  const command = [process.execPath, ...mocha.command(project).filter((each) => !each.includes('specbean'))];

  const beans = await runSpecs(project, mocha, command, ['out/passing/beans.spec.js']);
  assertOutcomes(beans, 0, { passed: WITHOUT_TRANSFORM, skipped: [], failed: [] });

  const blocks = await runSpecs(project, mocha, command, ['out/passing/language.spec.js']);
  assert.match(blocks.output, /LanguageSpec.* without the spec transform[^]*--require specbean\/register/);
  assert.deepEqual([blocks.status !== 0, blocks.outcomes.filter(({ state }) => state === 'passed')], [true, []]);
}

function plainTestsOf({ kind }: Runner): string {
  return `export { describe, it } from '${PLAIN_TESTS[kind]}';\n`;
}

function specsIn(project: Installation, folder: string): string[] {
  return readdirSync(join(project.folder, folder)).map((name) => `${folder}/${name}`);
}

export async function runSpecs(project: Installation, { kind }: Runner, [node, ...args]: string[], files: string[]) {
  project.write({ 'outcomes.json': null });
  const { status, output } = await project.run(node, ...args, ...REPORTING[kind].flags, ...files);
  const reported = project.read('outcomes.json');
  const outcomes = reported ? REPORTING[kind].read(reported) : [];
  const failures = outcomes.flatMap(({ title, state, message }) => (state === 'failed' ? `${title}: ${message}` : []));
  return { status, outcomes, output: [output, ...failures].join('\n') };
}

function assertOutcomes({ status, outcomes, output }, expectedStatus: number, expected: Record<string, string[]>) {
  for (const state of ['failed', 'passed', 'skipped']) {
    const titles = outcomes.flatMap((each) => (each.state === state ? each.title : []));
    assert.deepEqual(titles.toSorted(), expected[state].toSorted(), `Other tests ${state}:\n${output}`);
  }
  assert.equal(status, expectedStatus, output);
}
