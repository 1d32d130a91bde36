import assert from 'node:assert/strict';
import { assertVerdicts, failedByRunner } from './hooked.js';
import { IN_OWN_CONTEXT, ownContextSpec } from './own-context.js';
import { inProject, only } from './project.js';

const CONFIG = `export default { runOrder: 'failuresFirst', historyFile: 'history.json', report: { log: 'run.json' } };`;
/** Its failure needs the libraries that specbean loads late, and its result must still be written. */
const MOCKING = (mocker, imports = '') => `${imports}
  import { Spec, equal } from 'specbean';
  ${['fs', 'url', 'os', 'path', 'diff', 'string-width', 'write-file-atomic'].map((name) => `${mocker}.mock('${name}', () => ({}));`).join('\n')}
  ${mocker}.mock('crypto', () => ({ randomUUID: () => 'id' }));
  @Spec class MockingSpec {
    differs() {
      given: for (const name of ['mkdirSync', 'openSync', 'renameSync', 'writeFileSync']) {
        ${mocker}.spyOn(process.getBuiltinModule('fs'), name).mockImplementation(() => {});
      }
      const [text, other] = ['né\\nb\\nc', 'né\\nb\\nd'];
      expect: equal(text, other);
    }
  }`;
const MOCKERS = { jest: MOCKING('jest'), vitest: MOCKING('vi', `import { vi } from 'vitest';`) };
const FAKING = {
  mocha: `import { mock } from 'node:test';\nconst fake = () => mock.timers.enable({ apis: ['setTimeout'] });`,
  vitest: `import { vi } from 'vitest';\nconst fake = () => vi.useFakeTimers();`,
  jest: 'const fake = () => jest.useFakeTimers();',
};
const leavingTimers = (runner) => `${FAKING[runner] ?? FAKING.mocha}
  import { Spec, onRunEnd } from 'specbean';
  import { note } from '../src/events.js';
  onRunEnd(() => Promise.race([
    new Promise((resolve) => setTimeout(resolve, 1, 'closed')),
    new Promise((resolve) => later(resolve, 500, 'stuck')),
  ]).then(note));
  const later = setTimeout;
  @Spec class FakingSpec { fakes() { given: fake(); expect: true; } }`;
const FLAGS = {
  mocha: ['--parallel', '--jobs=2', '--timeout=60000'],
  vitest: ['--testTimeout=60000'],
  jest: ['--maxWorkers=2', '--ci=false', '--testTimeout=60000'],
  'node:test': [],
};

for (const [runner, flags] of Object.entries(FLAGS)) {
  describe(`specs among the hooks and matchers of ${runner}`, function () {
    this.timeout(180_000);
    let run, history, snapshots;
    before(() => {
      inProject(
        {
          ...only(),
          ...failedByRunner(runner),
          'specs/zz-timers.spec.ts': leavingTimers(runner),
          'specs/with-mocks.spec.ts': MOCKERS[runner] ?? null,
          'specs/context.spec.ts': ownContextSpec(runner),
          'specbean.config.ts': CONFIG,
        },
        (project) => {
          run = project.run(runner, flags);
          history = JSON.parse(project.read('history.json'));
          snapshots = project.read('specs/__snapshots__/context.spec.ts.snap');
        },
      );
    });

    it("run each test in its own async context, under that of the spec's interceptors", () => {
      assert.deepEqual(
        run.titles('passed').filter((title) => IN_OWN_CONTEXT.includes(title)),
        IN_OWN_CONTEXT,
        run.output,
      );
      if (runner === 'jest') assert.deepEqual(snapshots.match(/(?<=`ContextSpec ).*(?= 1`\])/g), IN_OWN_CONTEXT);
    });

    if (runner in MOCKERS) {
      it('keep the real built-ins and libraries, whatever the file mocks', () => {
        assert.ok(
          run.log.specs.some(({ name }) => name === 'MockingSpec'),
          run.output,
        );
        const { error } = run.log.specs.find(({ name }) => name === 'MockingSpec').features[0];
        assert.match(error.message, /equal\(text, other\)[^]*- c\n\+ d/);
      });
    }

    it('end under real timers, though a test has left fake ones on', () => {
      assert.deepEqual(run.events, ['closed'], run.output);
    });

    it("have the runner's verdict in the log and the history", () => {
      assertVerdicts(runner, run.log, history);
      assert.notEqual(run.status, 0);
    });
  });
}

describe('under vitest, a storage that a promise callback of a synchronous feature enters', () => {
  it('reaches no later feature or spec', () => {
    const spec = `import { AsyncLocalStorage } from 'node:async_hooks';
      import { Spec } from 'specbean';
      const users = new AsyncLocalStorage();
      const logIn = async () => { await null; users.enterWith('admin'); };
      @Spec class FirstSpec {
        'logs in'() { when: void logIn(); then: true; }
        later() { expect: users.getStore() === undefined; }
      }
      @Spec class SecondSpec { other() { expect: users.getStore() === undefined; } }`;
    const run = inProject({ ...only(), 'specbean.config.ts': null, 'specs/user.spec.ts': spec }, (project) =>
      project.run('vitest'),
    );
    assert.deepEqual(run.titles('passed'), ['later', 'logs in', 'other'], run.output);
  });
});
