import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('../..', import.meta.url));
const page = readFileSync(join(root, 'docs/mocks.md'), 'utf8');
const [spec, mailer, ...bodies] = [...page.matchAll(/^```ts\n([^]*?)^```/gm)].map(([, code]) => code);
const [, shownFailure] = /^```text\n([^]*?)\n```/m.exec(page);

const examples = `
import assert from 'node:assert/strict';
import { Feature, Mock, Spec, Spy, Stub, attach, calls, captor, containing, detached, matching, on } from 'specbean';
${mailer}
@Spec
class ExamplesSpec {
  mailer = Mock(Mailer);
  ${bodies.map((body, index) => `@Feature async example${index}() {\n${body}}`).join('\n')}
  @Feature fails() {
    const { mailer } = this;
    calls(1, mailer).send('ann', containing({ subject: 'Invoice' }));
    void mailer.flush();
    mailer.send('ann', { subject: 'Reminder' });
    void mailer.flush();
  }
}`;

describe('the manual on mocks', () => {
  let folder;
  const run = (script, ...args) =>
    spawnSync(process.execPath, [join(root, 'node_modules', script), ...args], { cwd: folder, encoding: 'utf8' });

  before(() => {
    folder = mkdtempSync(join(tmpdir(), 'specbean-'));
    mkdirSync(join(folder, 'node_modules'));
    symlinkSync(root, join(folder, 'node_modules/specbean'), 'junction');
    symlinkSync(join(root, 'node_modules/@types'), join(folder, 'node_modules/@types'), 'junction');
    const compilerOptions = { strict: true, target: 'es2022', module: 'nodenext', types: ['node'], skipLibCheck: true };
    writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
    writeFileSync(join(folder, 'checkout.spec.ts'), spec);
    writeFileSync(join(folder, 'examples.spec.ts'), examples);
  });
  after(() => rmSync(folder, { recursive: true }));

  it('has examples that compile', () => {
    const { stdout, status } = run('typescript/bin/tsc', '--noEmit');
    assert.deepEqual([stdout, status], ['', 0]);
  });

  it('has examples that pass, and shows a failure as it is printed', () => {
    const { stdout, stderr } = run(
      'mocha/bin/mocha.js',
      '--require',
      join(root, 'dist/register.cjs'),
      '--reporter',
      'json',
      '*.spec.ts',
    );
    assert.equal(stderr, '');
    const { passes, failures } = JSON.parse(stdout);
    const anywhere = (text) => text.replace(/at \S+:\d+/, 'at PLACE');
    assert.deepEqual(
      failures.map(({ err }) => anywhere(err.message)),
      [anywhere(shownFailure)],
    );
    assert.equal(passes.length, bodies.length + 1);
  });
});
