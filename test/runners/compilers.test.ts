import assert from 'node:assert/strict';
import { inProject, only, vitestConfig } from './project.js';

const SWC = {
  jsc: {
    parser: { syntax: 'typescript', decorators: true },
    transform: { legacyDecorator: true, decoratorMetadata: true, useDefineForClassFields: false },
  },
};

const INVERSIFY = `import { Container, inject, injectable } from 'inversify';
  import { Autowired, Context, Spec, SpecBean, on } from 'specbean';
  import { inversify } from 'specbean/inversify';
  @injectable() class Clock { now() { return 1; } }
  @injectable() class Timer { constructor(@inject(Clock) readonly clock: Clock) {} }
  function container() {
    const made = new Container();
    made.bind(Clock).toSelf();
    made.bind(Timer).toSelf();
    return made;
  }
  @Spec @Context(inversify(container)) class InversifySpec {
    @SpecBean clock!: Clock;
    @Autowired timer!: Timer;
    'swaps a bean of inversify'() {
      given: on(this.clock).now().returns(2);
      expect: this.timer.clock.now() === 2;
    }
  }`;

const JEST_MOCKS = `import { existsSync } from 'node:fs';
  import { expect, it, jest } from '@jest/globals';
  import * as events from '../src/events.js';
  import { Status } from '../src/status.js';
  jest.mock('node:fs').mock('../src/events.js', () => ({ ...jest.requireActual<object>('../src/status.js'), note: () => 7 }));
  it('hoists jest.mock', async () => {
    expect(events.note('a')).toBe(7);
    expect(existsSync('.')).toBeUndefined();
    expect((await import('../src/status.js')).Status).toBe(Status);
  });
  it('fails at its own line', () => {
    expect(1).toBe(2);
  });`;

const RESETTING = `import { Reflector } from '@nestjs/core';
  import { container } from 'tsyringe';
  import { useContext } from 'specbean';
  import { nest } from 'specbean/nest';
  import { tsyringe } from 'specbean/tsyringe';
  beforeEach(() => void jest.resetModules());
  for (const boot of [1, 2]) describe('Nest', () => {
    const beans = useContext(nest({ providers: [{ provide: boot + '', useFactory: (it) => it, inject: [Reflector] }] }));
    it('has its own Nest at boot ' + boot, () => expect(beans.get(boot + '')).toBeInstanceOf(Reflector));
  });
  describe('tsyringe', () => {
    container.register('name', { useValue: 'Ada' });
    const beans = useContext(tsyringe());
    it('has its own tsyringe', () => expect(beans.get('name')).toBe('Ada'));
  });`;

const VITEST_MOCKS = `import { expect, it, vi } from 'vitest';
  import { note } from '../src/events.js';
  vi.mock('../src/events.js', () => ({ note: () => 7 }));
  const Named: ClassDecorator = () => {};
  @Named class Decorated {}
  it('hoists vi.mock', () => expect([note('a'), Decorated.name, import.meta.env.MODE]).toEqual([7, 'Decorated', 'test']));`;

function assertMapped({ outcomes, output }) {
  const messageOf = (name) => outcomes.find(({ title }) => title === name)?.message ?? output;
  assert.match(messageOf('draws a diagram'), /Math\.max\(a, b\) === b\n[^]*failures\.spec\.ts:21:/);
  assert.match(
    messageOf('misses a call'),
    /calls\(1, send\)\('hello'\) {3}\(0 calls\)\n {4}at specs\/failures\.spec\.ts:33\n/,
  );
}

describe('beside other compilers and module systems', function () {
  this.timeout(180_000);

  it("runs a project of ES modules in jest's sandbox, with inversify, and hoists jest.mock", () => {
    const files = {
      ...only('beans', 'failures'),
      'package.json': { type: 'module' },
      'specs/inversify.spec.ts': INVERSIFY,
      'specs/mocks.spec.ts': JEST_MOCKS,
      'specs/resetting.spec.ts': RESETTING,
      'node_modules/outer/index.js': `module.exports = require('es-only');`,
      'node_modules/outer/node_modules/es-only/package.json': { type: 'module', exports: './index.js' },
      'node_modules/outer/node_modules/es-only/index.js': `import { createRequire } from 'node:module';
        const require = createRequire(import.meta.url);
        const { dirname: __dirname } = import.meta;
        export { __dirname };
        export const { sep } = { require }.require('node:path');`,
      'specs/es-only.spec.js': `const { __dirname: folder, sep } = require('outer');
        it('converts a package that declares require', () => expect(folder).toContain(\`\${sep}es-only\`));`,
      'legacy/tsconfig.json': { compilerOptions: { allowJs: true, experimentalDecorators: true } },
      'legacy/decorated.js': `const Named = () => {};\n@Named export class Decorated {}`,
      'src/seven.mjs': 'export default 7;',
      'specs/imports.spec.js': `import { Decorated } from '../legacy/decorated.js';
        import seven from '../src/seven.mjs';
        import { note } from '../src/events.js';
        jest.mock('../src/events.js', () => ({ note: 1 }));
        it('converts its own JavaScript', () => expect([Decorated.name, seven, note]).toEqual(['Decorated', 7, 1]));
        it('fails at its line of JavaScript', () => {
          expect(1).toBe(2);
        });`,
      'specs/plain.spec.js': `it('is JavaScript', () => expect(require('node:path').sep).toHaveLength(1));`,
    };
    const run = inProject(files, (project) => project.run('jest', ['--runInBand', '--testTimeout=60000']));
    assert.deepEqual(
      run.titles('passed'),
      [
        'answers by declared type',
        'converts a package that declares require',
        'converts its own JavaScript',
        'has its own Nest at boot 1',
        'has its own Nest at boot 2',
        'has its own tsyringe',
        'has the metadata of an imported enum',
        'hoists jest.mock',
        'is JavaScript',
        'passes after all that',
        'swaps a bean behind a cycle',
        'swaps a bean of inversify',
      ],
      run.output,
    );
    assertMapped(run);
    assert.match(run.outcomes.find(({ title }) => title === 'fails at its own line').message, /mocks\.spec\.ts:12:/);
    assert.match(
      run.outcomes.find(({ title }) => title.endsWith('line of JavaScript')).message,
      /imports\.spec\.js:7:/,
    );
  });

  it("runs as jest's native ES modules, with the configuration", () => {
    const files = {
      ...only('failures'),
      'jest.config.json': { preset: 'specbean/jest', extensionsToTreatAsEsm: ['.ts'] },
    };
    const env = { NODE_OPTIONS: '--experimental-vm-modules' };
    const run = inProject(files, (project) => project.run('jest', ['--testTimeout=60000'], { env }));
    assert.deepEqual(run.titles('passed'), ['passes after all that'], run.output);
    assertMapped(run);
    assert.equal(run.log.specs.length, 1);
  });

  it('wraps @swc/jest, also without the preset', () => {
    const files = {
      ...only('failures'),
      'specbean.config.ts': null,
      'jest.config.json': {
        transform: { '\\.ts$': ['specbean/jest', { wrap: ['@swc/jest', SWC] }] },
        moduleNameMapper: { '^(\\.\\./src/.*)\\.js$': '$1' },
        injectGlobals: false,
        resetModules: true,
      },
    };
    const run = inProject(files, (project) => project.run('jest', ['--testTimeout=60000']));
    assert.deepEqual(run.titles('passed'), ['passes after all that'], run.output);
    assertMapped(run);
  });

  it('compiles for vitest beside unplugin-swc, and leaves vi.mock and import.meta.env working', () => {
    const files = {
      ...only('beans', 'failures'),
      'package.json': { type: 'module' },
      'specs/mocks.spec.ts': VITEST_MOCKS,
      'vitest.config.mjs': vitestConfig({}, 'swc.vite(), specbean()', `import swc from 'unplugin-swc';`),
    };
    const run = inProject(files, (project) => project.run('vitest', ['--testTimeout=60000']));
    assert.deepEqual(
      run.titles('passed'),
      [
        'answers by declared type',
        'has the metadata of an imported enum',
        'hoists vi.mock',
        'passes after all that',
        'swaps a bean behind a cycle',
      ],
      run.output,
    );
    assertMapped(run);
    // Vitest adds its diff to node:assert's failure, and none to those of conditions.
    assert.equal(run.output.match(/^\+ Received$/gm).length, 1);
  });

  it('leaves compiling to unplugin-swc with compile: false, in a project of a workspace', () => {
    const projects = [{ extends: true, test: { name: 'specs' } }];
    const files = {
      ...only('failures'),
      'vitest.config.mjs': vitestConfig(
        { projects },
        'swc.vite(), specbean({ compile: false })',
        `import swc from 'unplugin-swc';`,
      ),
    };
    const run = inProject(files, (project) => project.run('vitest', ['--testTimeout=60000']));
    assert.deepEqual(run.titles('passed'), ['passes after all that'], run.output);
    assertMapped(run);
    assert.equal(run.log.specs.length, 1);
  });
});
