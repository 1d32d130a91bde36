// What cannot work fails with a message. docs/support.md quotes these.
import assert from 'node:assert/strict';
import { tsconfig } from './conformance.js';
import { Installation, nodeOf, tarball, type Packages } from './installation.js';
import { JEST_ALONE, JEST_NATIVE, MOCHA, TS_JEST, VITEST, type Runner } from './runners.js';

const spec = (imports = '', context = '') => `import 'reflect-metadata';
  import { Context, Spec } from 'specbean';
  ${imports}
  @Spec ${context && `@Context(${context})`} class OldSpec { works() { expect: true; } }`;

const NEST = spec(`import '@nestjs/common'; import { nest } from 'specbean/nest';`, 'nest({ providers: [] })');
const TSYRINGE = spec(`import { tsyringe } from 'specbean/tsyringe';`, 'tsyringe()');
const INVERSIFY = spec(
  `import { Container } from 'inversify'; import { inversify } from 'specbean/inversify';`,
  'inversify(() => new Container())',
);

/** Its program has another file name. */
const MOCHA_9: Runner = { ...MOCHA, command: () => ['node_modules/.bin/mocha', '--require=specbean/register'] };
const OLD_VITEST = /specbean does not support vitest [23]\.[\d.]+: it is too old\. Use vitest 3\.2, 4 or 5\./;

const CASES: [Packages, Runner, source: string, message: RegExp, node?: number][] = [
  [
    { '@nestjs/core': '9', '@nestjs/common': '9', rxjs: '7', 'reflect-metadata': '0.1' },
    MOCHA,
    NEST,
    /@nestjs\/core 9\.[\d.]+ is not supported\. Use @nestjs\/core 10, 11 or 12\./,
  ],
  [
    { inversify: '5' },
    MOCHA,
    INVERSIFY,
    /inversify 5\.[\d.]+ is not supported\. Use inversify 6, 7 from 7\.5\.2, or 8\./,
  ],
  [
    { inversify: '7.5.1' },
    MOCHA,
    INVERSIFY,
    /inversify 7\.5\.1 is not supported\. Use inversify 6, 7 from 7\.5\.2, or 8\./,
  ],
  [{ tsyringe: '4.6' }, MOCHA, TSYRINGE, /tsyringe 4\.6\.0 is not supported\. Use tsyringe 4, from 4\.7\./],
  [
    { mocha: '9' },
    MOCHA_9,
    spec(),
    /specbean does not support mocha 9\.[\d.]+: it is too old\. Use mocha 10, 11 or 12\./,
  ],
  [
    { jest: '28' },
    JEST_ALONE,
    spec(),
    /specbean does not support jest 28\.[\d.]+: it is too old\. Use jest 29 from 29\.5, or 30/,
  ],
  [{ vitest: '2' }, VITEST, spec(), OLD_VITEST],
  [{ vitest: '3.1' }, VITEST, spec(), OLD_VITEST],
  [
    { jest: '30', 'ts-jest': '29', typescript: '7' },
    TS_JEST,
    spec(),
    /ts-jest cannot run on TypeScript 7\.[\d.]+, which has no compiler API for it\. Remove wrap/,
  ],
  [
    { jest: '30', '@nestjs/core': '12', '@nestjs/common': '12', rxjs: '7' },
    JEST_NATIVE,
    NEST,
    /Jest has loaded Nest 12 twice: .* Run jest without --experimental-vm-modules, or use jest 30 on Node 24\.9 or later\./,
    20,
  ],
  [{}, MOCHA, spec(), /specbean does not support Node 18\.[\d.]+\. Use Node 20 from 20\.19, or 22\.12 and later\./, 18],
];

describe('what is not supported', function () {
  this.timeout(600_000);

  for (const [packages, runner, source, message, node] of CASES) {
    const versions = Object.entries({ ...packages, ...(node && { Node: node }) }).map((each) => each.join(' '));
    it(`${versions.join(', ')} gets a message`, async () => {
      const project = new Installation(runner === JEST_NATIVE ? 'module' : 'commonjs');
      project.write({
        // The peer range of ts-jest itself ends before TypeScript 7.
        '.npmrc': `legacy-peer-deps=${runner === TS_JEST}`,
        'tsconfig.json': tsconfig('legacy'),
        'passing/old.spec.ts': source,
      });
      project.write(runner.files?.(project) ?? {});
      await project.use({ specbean: `file:${await tarball()}`, mocha: '10', 'reflect-metadata': '0.2', ...packages });
      const { status, output } = await project.run(
        await nodeOf(node),
        ...runner.command(project),
        'passing/old.spec.ts',
      );
      assert.match(output, message);
      assert.notEqual(status, 0);
    });
  }
});
