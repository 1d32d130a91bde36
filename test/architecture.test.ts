import assert from 'node:assert/strict';
import { readFileSync, readdirSync } from 'node:fs';
import { join, relative, resolve, sep } from 'node:path';
import { parseSync } from 'oxc-parser';
import { root } from './loader/project.js';

/** The workspaces that each one may import; `type` allows only its types. */
const MAY_IMPORT = {
  conditions: [],
  mock: ['conditions'],
  core: ['mock', 'conditions'],
  extensions: ['core', 'mock'],
  beans: ['core', 'mock'],
  nest: ['beans'],
  inversify: ['beans'],
  tsyringe: ['beans'],
  compiler: ['type core', 'core/support'],
  runners: ['core', 'compiler'],
  report: ['core'],
};

const manifest = (folder) => JSON.parse(readFileSync(join(root, folder, 'package.json'), 'utf8'));
const workspaces = readdirSync(join(root, 'packages'), { withFileTypes: true })
  .filter((each) => each.isDirectory())
  .map(({ name }) => name);

function importsOf(file, source) {
  const { program, module } = parseSync(file, source);
  const statements = program.body.filter((node: any) => node.source) as any[];
  return [
    ...statements.map((node) => ({
      specifier: node.source.value,
      isType: (node.importKind ?? node.exportKind) === 'type',
    })),
    ...module.dynamicImports
      .filter(({ moduleRequest }) => source[moduleRequest.start] === "'")
      .map(({ moduleRequest: { start, end } }) => ({
        specifier: source.slice(start + 1, end - 1),
        isType: false,
      })),
  ];
}

function breaches(workspace, file, source) {
  const isAllowed = ({ specifier, isType }) => {
    if (specifier.startsWith('.'))
      return resolve(file, '..', specifier).startsWith(join(root, 'packages', workspace, 'src') + sep);
    if (specifier.startsWith('@specbean/')) {
      const other = specifier.slice('@specbean/'.length);
      return MAY_IMPORT[workspace].includes(other) || (isType && MAY_IMPORT[workspace].includes(`type ${other}`));
    }
    // Containers and runners are optional peers, so only their types may be imported.
    const name = /^(@[^/]+\/)?[^/]+/.exec(specifier)[0];
    return (
      specifier.startsWith('node:') ||
      name in manifest('.').dependencies ||
      (isType && name in manifest('.').peerDependencies)
    );
  };
  return importsOf(file, source)
    .filter((each) => !isAllowed(each))
    .map(({ specifier }) => `${relative(root, file)}: ${specifier}`);
}

describe('the workspaces', () => {
  for (const workspace of workspaces) {
    it(`${workspace} imports only what it may`, () => {
      const folder = join(root, 'packages', workspace, 'src');
      const files = readdirSync(folder, { recursive: true, encoding: 'utf8' })
        .filter((name) => name.endsWith('.ts'))
        .map((name) => join(folder, name));
      assert.deepEqual(
        files.flatMap((file) => breaches(workspace, file, readFileSync(file, 'utf8'))),
        [],
      );
    });
  }

  it('notices each kind of import that runs against the table', () => {
    const source = `import type { A } from '@specbean/core'; import { B } from '@specbean/core'; export * from '@specbean/beans';
      import '../../mock/src/index.js'; import('mocha'); import type { C } from 'inversify';`;
    const found = breaches('compiler', join(root, 'packages/compiler/src/x.ts'), source).map(
      (line) => line.split(': ')[1],
    );
    assert.deepEqual(found, ['@specbean/core', '@specbean/beans', '../../mock/src/index.js', 'mocha']);
  });

  it('all have the version that lerna keeps', () => {
    const { version } = JSON.parse(readFileSync(join(root, 'lerna.json'), 'utf8'));
    const folders = ['.', ...workspaces.map((name) => `packages/${name}`)];
    assert.deepEqual(
      folders.filter((folder) => manifest(folder).version !== version),
      [],
    );
  });
});
