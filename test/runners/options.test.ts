import assert from 'node:assert/strict';
import { NODE_MAJOR, inProject, only, tinySpec } from './project.js';

const SETTINGS = `import { Spec, Timeout } from 'specbean';
  import { note } from '../src/events.js';
  let tries = 0;
  @Spec class SettingsSpec {
    'picked: passes at the second try'() {
      expect: ++tries === 2;
    }
    async 'picked: hangs'() {
      expect: await new Promise(() => {});
    }
    @Timeout(60_000)
    async 'picked: outlasts the limit'() {
      expect: await new Promise((resolve) => setTimeout(resolve, 700, true));
    }
  }`;

const FILTER = 'maximum of 7|real gateway|picked';
const FLAGS = {
  mocha: [`--grep=${FILTER}`, '--timeout=600', '--retries=1'],
  vitest: [`--testNamePattern=${FILTER}`, '--testTimeout=600', '--retry=1'],
  jest: [`--testNamePattern=${FILTER}`, '--testTimeout=600'],
  // It has no retries, and before Node 24 its limit is one for the whole file.
  'node:test': [`--test-name-pattern=${FILTER}`, ...(NODE_MAJOR >= 24 ? ['--test-timeout=600'] : [])],
};

describe("the runners' own options", function () {
  this.timeout(180_000);

  for (const [runner, flags] of Object.entries(FLAGS)) {
    it(`filter, time and retry specs under ${runner}, where a failure to close an app fails the run`, () => {
      const settings = runner === 'jest' ? `${SETTINGS}\njest.retryTimes(1);` : SETTINGS;
      const files = { ...only('language', 'real-beans'), 'specs/settings.spec.ts': settings };
      const run = inProject(files, (project) => project.run(runner, flags, { env: { FAIL_TO_CLOSE: '1' } }));
      assert.deepEqual(
        run.titles('passed'),
        [
          'has the real gateway',
          'picked: outlasts the limit',
          ...(runner === 'node:test' ? [] : ['picked: passes at the second try']),
          'the maximum of 7 and 4 is 7',
        ],
        run.output,
      );
      assert.match(
        run.outcomes.find(({ title }) => title === 'picked: hangs').message,
        runner === 'node:test' && NODE_MAJOR < 24
          ? /waits for a promise that can never settle/
          : /timed out after 600 ms/,
      );
      assert.match(run.output, /nest\(App\) failed to close: The pool would not drain\./);
      assert.match(run.log.errors[0].message, /failed to close/);
    });
  }

  for (const runner of ['vitest', 'jest']) {
    it(`let the spec that failed last go first under ${runner}`, () => {
      const failures = [{ file: 'specs/a.spec.ts', spec: 'BSpec', features: ['B holds'], teardown: false }];
      const files = {
        ...only(),
        'specs/a.spec.ts': `${tinySpec('A')}\n${tinySpec('B').replaceAll(/import .*/g, '')}`,
        'specbean.config.ts': `export default { runOrder: 'failuresFirst', historyFile: 'history.json' };`,
        'history.json': { format: 'specbean-history', version: 1, failures },
      };
      inProject(files, (project) => {
        const run = project.run(runner);
        assert.deepEqual(run.events, ['B', 'A'], run.output);
        assert.deepEqual(JSON.parse(project.read('history.json')).failures, []);
      });
    });
  }

  const SHARDS = { vitest: '--shard=1/2', jest: '--shard=1/2', 'node:test': '--test-shard=1/2' };
  const COVERAGE = {
    vitest: ['--coverage', '--coverage.reporter=lcovonly'],
    jest: ['--coverage', '--coverageReporters=lcovonly'],
    'node:test': ['--experimental-test-coverage', '--test-reporter=lcov', '--test-reporter-destination=lcov.info'],
  };
  const PRICES = `const Audited: ClassDecorator = () => {};
    interface Unused {
      field: string;
    }
    @Audited
    export class Prices {
      of(count: number): number {
        if (count > 9) {
          return count * 9;
        }
        return count * 10;
      }
    }`;

  for (const [runner, shard] of Object.entries(SHARDS)) {
    it(`run a shard under ${runner}, with its own log, and cover the user's lines`, () => {
      const spec = (name) =>
        `import { Prices } from '../src/prices.js';\n${tinySpec(name, 'new Prices().of(1) === 10')}`;
      const specs = Object.fromEntries(['A', 'B'].map((name) => [`specs/${name}.spec.ts`, spec(name)]));
      inProject({ ...only(), ...specs, 'src/prices.ts': PRICES }, (project) => {
        const run = project.run(runner, [
          shard,
          ...COVERAGE[runner],
          ...(runner === 'node:test' ? ['--enable-source-maps'] : []),
        ]);
        assert.equal(run.status, 0, run.output);
        assert.equal(run.events.length, 1);
        assert.deepEqual(
          run.log.specs.map(({ name }) => name),
          [`${run.events[0]}Spec`],
        );
        const records = (project.read('coverage/lcov.info') + project.read('lcov.info')).split('end_of_record');
        const record = records.find((each) => each.includes('src/prices.ts'));
        assert.match(record, /^DA:9,0$/m);
        assert.match(record, /^DA:11,1$/m);
      });
    });
  }
});
