import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { measure, ratioOf } from '../harness/measure.js';
import { LOADER, MOCHA, TSCONFIG, runTests, workload, writeProject } from '../harness/project.js';
import { atMost, fasterThan } from '../harness/tables.js';

const APP = `export class Mailer {
  send(to: string): boolean {
    throw new Error(\`No mail for \${to}.\`);
  }
}

export class Greeter {
  constructor(private readonly mailer: Mailer) {}

  greet(name: string): string {
    return this.mailer.send(name) ? \`Hello, \${name}\` : '';
  }
}
`;

const PLAIN_APP = `class Greeter {
  constructor(mailer) {
    this.mailer = mailer;
  }

  greet(name) {
    return this.mailer.send(name) ? \`Hello, \${name}\` : '';
  }
}
`;

const SPEC = `import { Mock, Spec, calls } from 'specbean';
import { Greeter, Mailer } from './app.js';
import { tally } from './tally.cjs';

@Spec
export class GreeterSpec {
  mailer = Mock(Mailer);

  'greets by mail'() {
    when: 'Ada is greeted';
    const greeting = new Greeter(this.mailer).greet('Ada');
    tally(greeting.length);

    then: 'one mail is sent';
    calls(1, this.mailer).send('Ada').returns(true);
    greeting === 'Hello, Ada';
  }
}
`;

/** Metadata that names a type, as in any app with a container: to compile it, specbean reads the whole program. */
const INJECTED_APP = `const Injectable = (_: unknown) => {};\n\n${APP.replace('export class Greeter', '@Injectable\n$&')}`;

const TEST = `describe('GreeterSpec', () => {
  it('greets by mail', () => {
    const sent = new Array();
    const greeting = new Greeter({ send: (to) => sent.push(to) > 0 }).greet('Ada');
    tally(greeting.length);

    assert.deepEqual(sent, ['Ada']);
    assert.equal(greeting, 'Hello, Ada');
  });
});
`;

const importing = (app) => `import assert from 'node:assert/strict';
import { Greeter } from '${app}';
import { tally } from './tally.cjs';

${TEST}`;

const REQUIRING = `const assert = require('node:assert/strict');
const { Greeter } = require('./plain-app.js');
const { tally } = require('./tally.cjs');

${TEST}`;

/** ts-node checks no types here, as the others do not. `tsx/cjs` hooks only `require`, and so starts no thread. */
const FORMATS = [
  {
    name: 'CommonJS',
    type: 'commonjs',
    limit: 1.3,
    files: {
      'plain-app.js': `${PLAIN_APP}\nexports.Greeter = Greeter;\n`,
      'plain.test.js': REQUIRING,
      'peer.test.ts': importing('./app'),
    },
    tsNode: [...MOCHA, '--require', 'ts-node/register/transpile-only'],
    tsx: { tsx: ['--import', 'tsx', ...MOCHA], 'tsx/cjs': [...MOCHA, '--require', 'tsx/cjs'] },
  },
  {
    name: 'ES modules',
    type: 'module',
    limit: 1.7,
    files: {
      'plain-app.js': `export ${PLAIN_APP}`,
      'plain.test.js': importing('./plain-app.js'),
      'peer.test.ts': importing('./app.js'),
    },
    tsNode: ['--loader', 'ts-node/esm/transpile-only', ...MOCHA],
    tsx: { tsx: ['--import', 'tsx', ...MOCHA] },
  },
];

export async function compare({ rounds = 21 }) {
  const tables = [];
  for (const format of FORMATS) tables.push(await compareIn(format, rounds));
  return tables;
}

async function compareIn({ name, type, limit, files, tsNode, tsx }, rounds) {
  const [folder, injected] = Object.entries({ '': APP, '-injected': INJECTED_APP }).map(([suffix, app]) =>
    writeProject(`startup-${type}${suffix}`, {
      'package.json': { type },
      'tsconfig.json': TSCONFIG,
      'tally.cjs': workload('tally.cjs'),
      'app.ts': app,
      'greeter.spec.ts': SPEC,
      ...files,
    }),
  );
  const ours = [...MOCHA, ...LOADER, 'greeter.spec.ts'];
  const warm = (args, cwd = folder) => runTests(cwd, args, cachesIn(join(cwd, 'node_modules/.warm')));
  const cold = (args, cwd = folder) => {
    rmSync(join(cwd, 'node_modules/.cold'), { recursive: true, force: true });
    return runTests(cwd, args, cachesIn(join(cwd, 'node_modules/.cold')));
  };
  const results = await measure(
    {
      'plain JavaScript': () => warm([...MOCHA, 'plain.test.js']),
      specbean: () => warm(ours),
      'specbean, cold': () => cold(ours),
      'specbean, with metadata': () => warm(ours, injected),
      'specbean, with metadata, cold': () => cold(ours, injected),
      'ts-node': () => warm([...tsNode, 'peer.test.ts']),
      ...Object.fromEntries(
        Object.entries(tsx).flatMap(([peer, args]) => [
          [peer, () => warm([...args, 'peer.test.ts'])],
          [`${peer}, cold`, () => cold([...args, 'peer.test.ts'])],
        ]),
      ),
    },
    // The second run is the one that stores specbean's bytecode.
    { rounds, warmUps: 2, work: { passed: 1, values: 1, sum: 'Hello, Ada'.length } },
  );
  const targets = [
    atMost(limit, 'specbean ÷ plain JavaScript', ratioOf(results.specbean, results['plain JavaScript'])),
    fasterThan(results['ts-node'], results.specbean),
    fasterThan(results['ts-node'], results['specbean, cold']),
    ...Object.keys(tsx).flatMap((peer) => [
      fasterThan(results[peer], results.specbean),
      fasterThan(results[`${peer}, cold`], results['specbean, cold']),
    ]),
  ];
  return { title: `One small spec, whole process, in ${name}`, results, targets };
}

/** tsx keeps its cache in the folder for temporary files, and ts-node has none. */
function cachesIn(folder) {
  mkdirSync(folder, { recursive: true });
  return { SPECBEAN_CACHE: folder, TMPDIR: folder, TEMP: folder };
}
