import assert from 'node:assert/strict';
import { createTransformer } from 'specbean/jest';
import { specbean } from 'specbean/vitest';
import { NODE_MAJOR, inProject, only, tinySpec } from './project.js';

const ONE_SPEC = { ...only(), 'specs/a.spec.ts': tinySpec('A') };
const SWC = { jsc: { parser: { syntax: 'typescript', decorators: true }, transform: { legacyDecorator: true } } };

describe('a runner without its one line', function () {
  this.timeout(180_000);

  it('is told the mend under vitest', () => {
    const files = { ...ONE_SPEC, 'vitest.config.mjs': null, 'specbean.config.ts': null };
    const { status, output } = inProject(files, (project) => project.run('vitest'));
    assert.match(
      output,
      /ASpec: vitest runs it without specbean's plugin\. Add to vitest's configuration: plugins: \[specbean\(\)\]/,
    );
    assert.equal(status, 1);
  });

  it('is told the mend under jest, for labels and for the report', () => {
    const config = {
      transform: { '\\.ts$': ['@swc/jest', SWC] },
      moduleNameMapper: { '^(\\.\\./src/.*)\\.js$': '$1' },
    };
    const plain = `import 'reflect-metadata';
      import { useContext } from 'specbean';
      import { tsyringe } from 'specbean/tsyringe';
      useContext(tsyringe());
      it('needs no preset', () => {});`;
    const files = { ...ONE_SPEC, 'specs/plain.spec.ts': plain, 'jest.config.json': config };
    const { status, output } = inProject(files, (project) => project.run('jest'));
    assert.match(output, /PASS specs\/plain\.spec\.ts/);
    assert.match(
      output,
      /ran without the spec transform, .* Give jest preset: 'specbean\/jest' and no other transform/,
    );
    assert.match(output, /nothing gathers them\. Give jest preset: 'specbean\/jest' and no runner of your own/);
    assert.equal(status, 1);
  });

  it('is told the mend under node:test', () => {
    const command = ['--require', 'specbean/register', '--test'];
    const { status, output } = inProject(ONE_SPEC, (project) => project.run('node:test', [], { command }));
    assert.match(
      output,
      /ASpec: node:test runs it without specbean's binding\. Run it with: node --require specbean\/node-test --test/,
    );
    assert.equal(status, 1);
  });
});

describe('a run that could pass for the wrong reason', function () {
  this.timeout(180_000);

  const AT_ONCE = (imports, open) => `${imports}
    import { Spec } from 'specbean';
    const pause = () => new Promise((resolve) => setTimeout(resolve, 100, true));
    ${open} () => {
      describe('one', () => { @Spec class FirstSpec { async 'goes first'() { expect: await pause(); } } });
      describe('two', () => { @Spec class SecondSpec { async 'goes at once'() { expect: await pause(); } } });
    });`;
  const CONCURRENT = {
    vitest: AT_ONCE(`import { describe } from 'vitest';`, `describe.concurrent('both',`),
    'node:test': AT_ONCE(`import { describe } from 'node:test';`, `describe('both', { concurrency: 2 },`),
  };

  for (const runner of ['vitest', 'jest', 'node:test']) {
    it(`fails under ${runner} when a tag selects no feature`, () => {
      const env = { SPECBEAN_INCLUDE_TAGS: 'smoek' };
      const { status, output } = inProject(ONE_SPEC, (project) => project.run(runner, [], { env }));
      assert.match(output, /No feature ran\. This run includes only .*smoek/);
      assert.equal(status, 1);
    });

    it(`logs a file that does not load under ${runner}${runner in CONCURRENT ? ', and refuses two specs at once' : ''}`, () => {
      const broken = `import { Spec } from 'specbean';\n@Spec class BrokenSpec {\n  a() { when: 1; than: 2; }\n}`;
      const files = {
        ...ONE_SPEC,
        'specs/broken.spec.ts': broken,
        'specs/b.spec.ts': CONCURRENT[runner] ?? tinySpec('B'),
      };
      const { status, output, log, outcomes } = inProject(files, (project) => project.run(runner));
      assert.match(output, /broken\.spec\.ts:3/);
      assert.doesNotMatch(output, /unexpected token/);
      assert.equal(log.errors.length, 1);
      assert.match(log.errors[0].message, /than/);
      assert.ok(log.specs.some(({ name }) => name === 'ASpec'));
      assert.equal(status, 1);
      if (!(runner in CONCURRENT)) return;
      assert.match(
        outcomes.find(({ title }) => title === 'goes at once').message,
        /SecondSpec: it was started while a test of FirstSpec was running.* Move the specs out of the concurrent/,
      );
    });
  }
});

describe('the apps are closed and the results logged', function () {
  this.timeout(180_000);

  const FAILING_HOOK = {
    vitest: `import { afterAll as after } from 'vitest';`,
    jest: 'const after = afterAll;',
    'node:test': `import { after } from 'node:test';`,
  };

  for (const [runner, imports] of Object.entries(FAILING_HOOK)) {
    it(`after the file's own last hook under ${runner}, also if that fails`, () => {
      const run = inProject(only('real-beans'), (project) => {
        const hook = `import { note } from '../src/events.js';\nafter(() => { note('hook'); throw new Error('The hook broke.'); });`;
        project.write({
          'specs/real-beans.spec.ts': `${imports}\n${project.read('specs/real-beans.spec.ts')}\n${hook}`,
        });
        return project.run(runner);
      });
      assert.deepEqual(run.events, ['boot', 'hook', 'close'], run.output);
      assert.equal(run.log.specs.length, 1);
      assert.equal(run.status, 1);
    });
  }

  it('when node:test takes a top-level await for the end of the file', () => {
    const late = `import { Context, Spec } from 'specbean';
      import { readFileSync } from 'node:fs';
      import { nest } from 'specbean/nest';
      import { App } from '../src/app.js';
      @Spec @Context(nest(App)) class EarlySpec { a() { expect: true; } }
      const isClosed = () => readFileSync('events.log', { encoding: 'utf8', flag: 'a+' }).includes('close');
      while (!isClosed()) await new Promise((resolve) => setTimeout(resolve, 20));
      @Spec @Context(nest(App)) class LateSpec { b() { expect: true; } }`;
    const run = inProject({ ...only(), 'specs/late.spec.mts': late }, (project) => project.run('node:test'));
    assert.deepEqual(run.events, ['boot', 'close', 'boot', 'close'], run.output);
    assert.equal(run.log.specs.length, 2);
    assert.equal(run.status, 0);
  });
});

describe('a sandbox that cannot require an ES module', function () {
  this.timeout(180_000);

  it("is told the mend, in vitest's vmThreads", function () {
    // From then on a sandbox may require ES modules.
    if (NODE_MAJOR >= 24) this.skip();
    const run = inProject({ ...only('real-beans'), 'specs/a.spec.ts': tinySpec('A') }, (project) =>
      project.run('vitest', ['--pool=vmThreads']),
    );
    assert.deepEqual(run.titles('passed'), ['A holds'], run.output);
    assert.match(
      run.output,
      /is an ES module, which the runner's sandbox cannot require\..* Give vitest pool: 'forks' or 'threads'/,
    );
  });
});

describe('the options of the bindings', () => {
  it('are checked', () => {
    assert.throws(
      () => specbean({ compiler: 'swc' } as never),
      /cannot use the options \{ compiler: 'swc' \}\. Its one option/,
    );
    for (const options of [{ diagnostics: false }, { wrap: true }]) {
      assert.throws(
        () => createTransformer(options as never),
        /specbean\/jest cannot use the options .* \{ wrap: 'ts-jest' \}/,
      );
    }
  });

  it('name a wrapped transformer that is missing, or is none', () => {
    const options = {
      config: { rootDir: process.cwd() },
      configString: '',
      instrument: false,
      supportsStaticESM: false,
    };
    const compileWith = (wrap) => () => createTransformer({ wrap }).process('', 'a.ts', options);
    assert.throws(
      compileWith('./missing'),
      /is to wrap \.\/missing, which is not found\. Install it, or remove wrap\./,
    );
    assert.throws(compileWith('diff'), /cannot wrap diff, which is no synchronous transformer/);
  });
});
