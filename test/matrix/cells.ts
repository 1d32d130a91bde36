// The kinds of cell. Each is a mocha test on a CommonJS project and an ES module project at once.
import assert from 'node:assert/strict';
import { assertConforms, assertRunsCompiled, lay, type Decorators } from './conformance.js';
import { Installation, nodeOf, tarball, type Packages } from './installation.js';
import { MOCHA, type Runner } from './runners.js';
import { FOR_CONTRACT, type Stack } from './stacks.js';

interface RunOptions {
  readonly node?: number;
  readonly decorators?: Decorators;
  /** In place of the stack's versions. */
  readonly packages?: Packages;
  readonly only?: Installation['type'];
}

export const TYPES = ['commonjs', 'module'] as const;

/** Declares cells that share their two installations. */
export function onStack(stack: Stack, manager: Installation['manager'], declare: (cells: Cells) => void): void {
  describe(`${stack.name}, by ${manager}:`, function () {
    this.timeout(1_200_000);
    const cells = new Cells(stack, manager);
    after(() => cells.remove());
    declare(cells);
  });
}

export class Cells {
  #projects: Installation[] | undefined;

  constructor(
    private readonly stack: Stack,
    private readonly manager: Installation['manager'],
  ) {}

  /** The passing specs and the failing ones. */
  runs(runner: Runner, { node, decorators, packages, only }: RunOptions = {}): void {
    const details = [
      ...Object.entries(packages ?? {}).map((each) => each.join(' ')),
      ...(node ? [`Node ${node}`] : []),
      ...(decorators ? [`${decorators} decorators`] : []),
    ];
    this.#cell([runner.name, ...details].join(', '), { ...packages, ...runner.packages }, async (project) => {
      if (!only || only === project.type) await assertConforms(project, runner, node, decorators);
    });
  }

  /** The project's tsc accepts the specs and specbean's declarations. */
  compiles(typescript: string): void {
    this.#cell(`tsc ${typescript} --strict`, { typescript }, async (project) => {
      const version = await project.succeeds('node_modules/.bin/tsc', '--version');
      assert.ok(`${version.trim()}.`.startsWith(`Version ${typescript}.`), `The project's tsc is ${version}`);
      for (const resolution of resolutionsOf(project, Number.parseInt(typescript))) {
        lay(project, 'legacy', { ...resolution, skipLibCheck: false, noEmit: true });
        const { status, output } = await project.run('node_modules/.bin/tsc', '--pretty', 'false');
        const errors = output.split(/\n(?! )/).filter(Boolean);
        assert.deepEqual(errors.filter(isOurs), [], `With ${resolution.moduleResolution}:\n${output}`);
        assert.equal(status === 0, errors.length === 0);
      }
    });
  }

  runsCompiled(typescript: string, decorators: Decorators = 'legacy'): void {
    const title = `compiled by tsc ${typescript}, without the loader, ${decorators} decorators`;
    this.#cell(title, { typescript }, (project) => assertRunsCompiled(project, MOCHA, decorators));
  }

  /** The adapter contract and each container's own tests, as they are in test/beans. */
  keepsContract(node?: number): void {
    const packages = FOR_CONTRACT[Number.parseInt(this.stack.packages['@nestjs/core'])];
    this.#cell('the tests of the adapters', packages, async (project) => {
      for (const each of ['beans', 'support', 'tsconfig.json']) project.copy(`test/${each}`, `test/${each}`);
      // It tests libraries around Nest, in the versions of the checkout.
      project.write({ 'test/beans/nest/libraries.test.ts': null });
      const args = [...MOCHA.command(project), '--reporter=dot', '--fail-zero', 'test/beans/**/*.test.ts'];
      assert.match(await project.succeeds(await nodeOf(node), ...args), /\b\d{3,} passing \(\w+\)\s*$/);
    });
  }

  remove(): void {
    if (!process.env.MATRIX_KEEP) for (const project of this.#projects ?? []) project.write({ '.': null });
  }

  #cell(title: string, packages: Packages, check: (project: Installation) => Promise<void>): void {
    it(title, async () => {
      this.#projects ??= TYPES.map((type) => new Installation(type, this.manager));
      // What an earlier cell added may stay, but for ts-jest, which keeps TypeScript 7 out.
      const all = { 'ts-jest': undefined, ...this.stack.packages, specbean: `file:${await tarball()}`, ...packages };
      const results = await Promise.allSettled(this.#projects.map(async (project) => check(await project.use(all))));
      const failures = results.flatMap((each, index) =>
        each.status === 'rejected' ? `With "type": "${TYPES[index]}": ${each.reason.stack}` : [],
      );
      if (failures.length > 0) assert.fail(failures.join('\n\n'));
    });
  }
}

/** TypeScript 6 deprecates node10, and 7 has removed it. inversify 8 cannot be found with it. */
function resolutionsOf(project: Installation, major: number) {
  const nodenext = { module: 'nodenext', moduleResolution: 'nodenext' };
  const node10 = {
    module: 'commonjs',
    moduleResolution: 'node10',
    ignoreDeprecations: major === 6 ? '6.0' : undefined,
  };
  if (project.type === 'module') return [nodenext, { module: 'esnext', moduleResolution: 'bundler' }];
  return major < 7 && !project.versionOf('inversify').startsWith('8.') ? [nodenext, node10] : [nodenext];
}

/** With skipLibCheck off, the user's packages have errors of their own. What specbean brings in has no such excuse. */
function isOurs(error: string): boolean {
  return !/^[^(\n]*node_modules\/(@nestjs|@?inversify(js)?|tsyringe|@types\/node|undici-types)\//.test(error);
}
