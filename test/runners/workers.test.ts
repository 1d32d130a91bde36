import assert from 'node:assert/strict';
import { NODE_MAJOR, inProject, only, tinySpec } from './project.js';

const BEANS = only('beans', 'real-beans');
const FAILING_TO_CLOSE = { env: { FAIL_TO_CLOSE: '1' } };

/** Three files on one app: one more than there are workers. */
function withThirdFile(project) {
  project.write({ 'specs/third.spec.ts': project.read('specs/real-beans.spec.ts').replace('RealBeans', 'Third') });
  return project;
}

function assertSharedApps(run, most) {
  const boots = run.events.filter((event) => event === 'boot').length;
  assert.equal(run.titles('passed').length, 5, run.output);
  assert.ok(boots > 0 && boots <= most, `${boots} boots`);
  assert.equal(run.events.length, 2 * boots);
  assert.equal(run.log.specs.length, 4);
  assert.equal(run.log.boots.length, boots);
  assert.match(run.output, /nest\(App\) failed to close: The pool would not drain\./);
  assert.equal(run.log.errors.length, boots);
  assert.ok(run.status > 0);
}

describe('one boot a worker, and no failure to close it hidden', function () {
  this.timeout(180_000);

  it('is what mocha --parallel gives', () => {
    const flags = ['--parallel', '--jobs=2', '--timeout=60000'];
    assertSharedApps(
      inProject(BEANS, (project) => withThirdFile(project).run('mocha', flags, FAILING_TO_CLOSE)),
      2,
    );
  });

  for (const pool of ['forks', 'threads']) {
    it(`is what vitest gives without isolation, on ${pool}`, () => {
      const flags = ['--no-isolate', '--no-file-parallelism', `--pool=${pool}`, '--testTimeout=60000'];
      assertSharedApps(
        inProject(BEANS, (project) => withThirdFile(project).run('vitest', flags, FAILING_TO_CLOSE)),
        1,
      );
    });
  }

  it('is what node:test gives without isolation', function () {
    if (NODE_MAJOR < 22) this.skip();
    const flags = [NODE_MAJOR < 24 ? '--experimental-test-isolation=none' : '--test-isolation=none'];
    assertSharedApps(
      inProject(BEANS, (project) => withThirdFile(project).run('node:test', flags, FAILING_TO_CLOSE)),
      1,
    );
  });
});

describe('mocha --parallel', function () {
  this.timeout(180_000);

  it('closes the apps after each file where root hooks set things up for each', () => {
    const hooks = `exports.mochaHooks = { afterAll() {} };`;
    const flags = ['--parallel', '--jobs=2', '--timeout=60000', '--require=./hooks.cjs'];
    const run = inProject({ ...BEANS, 'hooks.cjs': hooks }, (project) => withThirdFile(project).run('mocha', flags));
    assert.equal(run.status, 0, run.output);
    assert.deepEqual(run.events.toSorted(), ['boot', 'boot', 'boot', 'close', 'close', 'close']);
  });

  it('closes the apps and logs what ran when --bail drops the other files', () => {
    const others = Object.fromEntries(
      'V W X Y Z'.split(' ').map((name) => [`specs/z${name}.spec.ts`, tinySpec(name, 'false')]),
    );
    const flags = ['--parallel', '--jobs=2', '--timeout=60000', '--bail'];
    const run = inProject({ ...only('real-beans'), ...others }, (project) => project.run('mocha', flags));
    assert.ok(run.status > 0);
    assert.ok(!run.events.includes('Z'));
    assert.deepEqual(
      run.events.filter((event) => event.length > 1),
      ['boot', 'close'],
    );
    assert.ok(run.log.specs.some(({ name }) => name === 'RealBeansSpec'));
  });
});
