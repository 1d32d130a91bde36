import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { format } from 'prettier';
import { inProject, mochaBin, root, tsconfig } from '../loader/project.js';

const SPEC = `import { Mock, Shared, Spec, calls, old, thrown } from 'specbean';

class Kasse {
  öffne(betrag: number): void {}
}

@Spec
class KasseSpec {
  @Shared größen = [1];
  kasse = Mock(Kasse);

  'zählt 😀'() {
    when: 'sie öffnet';
    const anzahl = this.größen.push(2);
    this.kasse.öffne(anzahl);
    JSON.parse('');

    then: 'sie zählt';
    calls(1, this.kasse).öffne(2);
    thrown(SyntaxError);
    anzahl === old(this.größen.length) + 1;
    this.größen.includes(anzahl + 1) || // the reason
      anzahl > 2;
    anzahl === 2;

    cleanup: this.größen.pop();
  }
}
`;

const MESSAGE = `Condition not satisfied:

this.größen.includes(anzahl + 1) || // the reason
     |      |        |      |    |
     [1, 2] false    2      3    false
  anzahl > 2
  |      |
  2      false

In the then: block "sie zählt".`;

const failuresIn = (output) => JSON.parse(output).failures;

describe('a spec', () => {
  it('gives the same failure, at the same line, however its file is written', async () => {
    const files = {
      'plain.spec.ts': SPEC,
      'crlf.spec.ts': SPEC.replaceAll('\n', '\r\n'),
      'bom.spec.mts': `\uFEFF${SPEC}`,
      'utf16.spec.ts': Buffer.from(`\uFEFF${SPEC}`, 'utf16le'),
      'tabs.spec.ts': SPEC.replace(/^ +/gm, (blanks) => '\t'.repeat(blanks.length / 2)),
      'no-semicolons.spec.ts': SPEC.replace(/;$/gm, ''),
      'prettier.spec.mts': await format(SPEC, { parser: 'typescript' }),
    };
    const { output } = inProject(files, ({ mocha }) => mocha('--reporter', 'json', ...Object.keys(files)));
    assert.deepEqual(
      failuresIn(output).map(({ err }) => [err.message, /^ +at .*?([\w.-]+:\d+):\d+\)$/m.exec(err.stack)[1]]),
      Object.keys(files).map((name) => [MESSAGE, `${name}:22`]),
    );
  });

  it("is covered by c8 at the user's lines", () => {
    const app = `type Gone = 1;\n\nexport function sign(n: number): number {\n  if (n < 0) {\n    return -1;\n  }\n  return 1;\n}\n`;
    const spec = `import { Spec, calls, Mock } from 'specbean';
import { sign } from './app';

@Spec
class SignSpec {
  signs() {
    const log = Mock<Console>();
    when: log.info(sign(1));
    then: calls(1, log).info(1);
    if (sign(1) < 0) {
      sign(-1) === -1;
    }
    sign(2) === 1;
  }
}
`;
    const report = inProject({ 'app.ts': app, 'a.spec.ts': spec }, ({ node, folder }) => {
      const mocha = [process.execPath, mochaBin, '--require', join(root, 'dist/register.cjs'), 'a.spec.ts'];
      node(join(root, 'node_modules/c8/bin/c8.js'), '--reporter=lcovonly', '--exclude=none', ...mocha);
      return readFileSync(join(folder, 'coverage/lcov.info'), 'utf8');
    });
    const missed = report
      .split('SF:')
      .slice(1)
      .map((part) => [part.split('\n')[0], ...[...part.matchAll(/^DA:(\d+),0$/gm)].map((match) => Number(match[1]))]);
    assert.deepEqual(missed, [
      ['a.spec.ts', 11, 12],
      ['app.ts', 5, 6],
    ]);
  });

  it('with labels fails if it was only compiled by tsc', () => {
    const files = {
      'tsconfig.json': tsconfig({ strict: true, types: [] }),
      'a.spec.ts': `import { Spec } from 'specbean'; @Spec class PlainSpec { 'is false'() { expect: [1].includes(2); } }`,
    };
    const output = inProject(files, ({ node }) => {
      assert.deepEqual(node(join(root, 'node_modules/typescript/bin/tsc')), { status: 0, output: '' });
      return node(mochaBin, '--reporter', 'json', 'a.spec.js').output;
    });
    assert.deepEqual(
      failuresIn(output).map(({ err }) => err.message),
      [
        "PlainSpec: 'is false' has the block label expect:, but ran without the spec transform, so nothing would " +
          'check its conditions. Run with --require specbean/register.',
      ],
    );
  });
});
