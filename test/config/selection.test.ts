import assert from 'node:assert/strict';
import { config, inConfigured, specs, withEnv } from './project.js';

const FILES = {
  'base.ts': specs("export abstract class Web {} @Tag('db') export abstract class Stored extends Web {}"),
  'a.spec.ts': specs(`import { Stored, Web } from './base.js';
    @Spec class Unit { @Feature plain() {} @Tag('fast') @Feature fast() {} @Tag('fast', 'flaky') @Feature flaky() {} }
    @Spec class Page extends Web { @Feature opens() {} }
    @Spec class Repo extends Stored { @Feature saves() {} }`),
  'b.spec.ts': specs(`@Spec @Stepwise class Steps {
    @Feature first() {} @Tag('step') @Feature second() {} @Feature third() {} }`),
  'plain.test.ts': "it('is plain', () => {});",
};

const inFiltered = (options, use, files = {}) =>
  inConfigured({ ...FILES, ...files, 'specbean.config.ts': config(options, "import { Web } from './base.js';") }, use);

const noFeature = (filters) =>
  `No feature ran. This run ${filters}. Correct that in specbean's configuration, SPECBEAN_INCLUDE_TAGS or ` +
  'SPECBEAN_EXCLUDE_TAGS, or run other files.';

describe('including and excluding', () => {
  it('goes by tags and base classes, both inherited, and excluding wins', () => {
    const options = "{ include: { tags: ['fast', 'step'], baseClasses: [Web] }, exclude: { tags: ['flaky', 'db'] } }";
    const { titles } = inFiltered(options, ({ run }) => run('*.spec.ts'));
    assert.deepEqual(titles, ['Unit fast', 'Page opens', 'Steps first', 'Steps second']);
  });

  it('lets the environment take the place of include, and add to exclude', () => {
    inFiltered("{ include: { baseClasses: ['Web'] }, exclude: { tags: ['flaky'] } }", ({ run }) => {
      const titles = (env) => withEnv(env, () => run('*.spec.ts')).titles;
      assert.deepEqual(titles({ SPECBEAN_INCLUDE_TAGS: '', SPECBEAN_EXCLUDE_TAGS: 'db' }), ['Page opens']);
      assert.deepEqual(titles({ SPECBEAN_INCLUDE_TAGS: 'fast' }), ['Unit fast']);
      assert.deepEqual(titles({ SPECBEAN_INCLUDE_TAGS: 'flaky, db' }), ['Unit flaky', 'Repo saves']);
    });
  });

  for (const [mode, flags] of Object.entries({ 'in one process': [], 'in parallel': ['--parallel', '--jobs', '2'] })) {
    it(`fails a run that is left without a feature, but not a file, ${mode}`, () => {
      inFiltered('{}', ({ run }) => {
        const asking = (tag) => withEnv({ SPECBEAN_INCLUDE_TAGS: tag }, () => run(...flags, '*.spec.ts', '*.test.ts'));
        const { status, printed } = asking('fsat');
        assert.ok(printed.includes(noFeature("includes only the tag 'fsat'")), printed);
        assert.deepEqual([status, asking('step').status], [1, 0]);
      });
    });
  }

  it("fails where the file's filters leave no test at all, but not beside plain tests or in a dry run", () => {
    inFiltered("{ include: { tags: ['db'] }, exclude: { tags: ['fast'], baseClasses: [Web] } }", ({ run }) => {
      const { status, printed } = run('a.spec.ts');
      const filters = "includes only the tag 'db', and excludes the tag 'fast' and what extends Web";
      assert.ok(printed.includes(noFeature(filters)), printed);
      const dry = withEnv({ SPECBEAN_INCLUDE_TAGS: 'step' }, () => run('--dry-run', 'b.spec.ts'));
      assert.deepEqual([status, run('a.spec.ts', 'plain.test.ts').status, dry.status], [1, 0, 0]);
    });
  });

  it('hides no spec whose tags or base class are in doubt', () => {
    const files = {
      'c.spec.ts': specs(`class Web {}
        @Spec class Twin extends Web { @Feature a() {} }
        @Spec @Tag('very fast') class Faulty { @Feature a() {} }`),
      // As tsc compiles a @Tag above @Spec, which the transform would refuse.
      'd.spec.cjs': `const { Feature, Spec, Tag } = require('specbean');
        class Late { a() {} }
        Feature(Late.prototype, 'a', Object.getOwnPropertyDescriptor(Late.prototype, 'a'));
        Tag('fast')(Spec(Late));`,
    };
    const use = ({ run, mocha }) => {
      const { failures } = run('c.spec.ts');
      assert.deepEqual(Object.keys(failures), ['Twin a', 'Faulty a']);
      assert.equal(
        failures['Twin a'],
        "Twin: it extends Web, but not the class of that name in the configuration's baseClasses. If that one is " +
          "loaded twice, as source and compiled, write 'Web' there; if they are two, rename one.",
      );
      assert.match(mocha('a.spec.ts', 'd.spec.cjs').output, /Late: @Spec is not the topmost decorator\. Move it above/);
    };
    inFiltered("{ include: { tags: ['fast'], baseClasses: [Web] } }", use, files);
  });
});
