import assert from 'node:assert/strict';
import { assertVerdicts, failedByRunner } from './hooked.js';
import { inProject, only } from './project.js';

const CONFIG = `export default { runOrder: 'failuresFirst', historyFile: 'history.json', report: { log: 'run.json' } };`;
const FLAGS = {
  mocha: ['--parallel', '--jobs=2', '--timeout=60000'],
  vitest: ['--testTimeout=60000'],
  jest: ['--runInBand', '--testTimeout=60000'],
  'node:test': [],
};

for (const [runner, flags] of Object.entries(FLAGS)) {
  describe(`specs among the hooks and matchers of ${runner}`, function () {
    this.timeout(180_000);
    let run, history;
    before(() => {
      inProject({ ...only(), ...failedByRunner(runner), 'specbean.config.ts': CONFIG }, (project) => {
        run = project.run(runner, flags);
        history = JSON.parse(project.read('history.json'));
      });
    });

    it("have the runner's verdict in the log and the history", () => {
      assertVerdicts(runner, run.log, history);
      assert.notEqual(run.status, 0);
    });
  });
}
