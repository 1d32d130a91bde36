// Builds dist/. The code exists once, as CommonJS; each ES module entry only re-exports it, so that `import` and
// `require` share one state.
import { execFileSync } from 'node:child_process';
import { readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseSync } from 'oxc-parser';
import { build } from 'rolldown';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const entries = Object.values(manifest.exports).flatMap((paths) =>
  paths.require ? basename(paths.require, '.cjs') : [],
);
/** The entry points that load TypeScript, and so have its cache for their own bytecode too. */
const LOADERS = ['register', 'loader-hooks', 'node-test'];

rmSync('dist', { recursive: true, force: true });
const chunks = await bundle();
declareTypes();
for (const entry of entries) writeEntry(entry, chunks.find((chunk) => chunk.fileName === `${entry}.cjs`).exports);

/** Every file directly in src/ is an input, also one that only specbean itself loads by its path. */
async function bundle() {
  const { output } = await build({
    input: readdirSync('src').flatMap((name) => (name.endsWith('.ts') ? `src/${name}` : [])),
    platform: 'node',
    external: (id) => /^[@\w]/.test(id) && !/^(@specbean\/|src\/|\w:)/.test(id),
    plugins: [
      { name: 'import apart', renderChunk: withImportApart },
      { name: 'real built-ins', renderChunk: withRealBuiltIns },
    ],
    output: {
      dir: 'dist',
      format: 'cjs',
      entryFileNames: '[name].cjs',
      chunkFileNames: '[name]-[hash].cjs',
      comments: false,
      // Node decodes it sooner.
      charset: 'ascii',
      intro: ({ isEntry, name }) => (isEntry ? preludeOf(name) : ''),
    },
  });
  writeFileSync('dist/import.cjs', 'module.exports = (specifier) => import(specifier);\n');
  return output;
}

function preludeOf(entry) {
  const files = [entries.includes(entry) && 'node-version', LOADERS.includes(entry) && 'bytecode'].filter(Boolean);
  return files.map((file) => `require("./${file}.cjs");`).join('\n');
}

/** A script that is run from cached bytecode cannot call `import()`, so one small file does that for all. */
function withImportApart(code, { fileName }) {
  return parseSync(fileName, code).module.dynamicImports.reduceRight(
    (text, { start }) => `${text.slice(0, start)}require("./import.cjs")${text.slice(start + 'import'.length)}`,
    code,
  );
}

/**
 * A test file's mocks must not reach specbean. So built-ins come past the runner's `require`, and the functions that
 * tests often spy on are taken as specbean loads. `node:module` stays the runner's, which loads the user's files.
 */
function withRealBuiltIns(code) {
  const real = (id) => `process.getBuiltinModule("${id}")`;
  return code
    .replace(/^let (node_(fs|crypto|os|path)) = require\("node:\w+"\);$/gm, (line, name, id) => {
      const members = [...code.matchAll(new RegExp(`\\b${name}\\b(?:\\.(\\w+))?`, 'g'))]
        .slice(1)
        .map(([, member]) => member);
      if (members.includes(undefined)) throw new Error(`Import the members of node:${id} by name.`);
      const list = [...new Set(members)].join(', ');
      return `let ${name} = (({ ${list} }) => ({ ${list} }))(${real(id)});`;
    })
    .replace(/\brequire\("(url|node:(?!module")[\w/]+)"\)/g, (_, id) => real(id));
}

/** Users do not get the workspaces, so declarations name each other by relative path. */
function declareTypes() {
  const tsc = fileURLToPath(new URL('bin/tsc', import.meta.resolve('typescript/package.json')));
  const flags =
    '--noEmit false --declaration --emitDeclarationOnly --stripInternal --noCheck --outDir dist/types'.split(' ');
  execFileSync(process.execPath, [tsc, ...flags], { stdio: 'inherit' });
  for (const name of readdirSync('dist/types', { recursive: true }).filter((file) => file.endsWith('.d.ts'))) {
    const file = join('dist/types', name);
    const pathTo = (workspace) => relative(dirname(file), `dist/types/packages/${workspace}/src/index.js`);
    const text = readFileSync(file, 'utf8');
    writeFileSync(
      file,
      text.replace(/(["'])@specbean\/(\w+)\1/g, (_, __, id) => `'${pathTo(id).replaceAll('\\', '/')}'`),
    );
  }
  writeFileSync('dist/types/package.json', '{ "type": "commonjs" }\n');
}

function writeEntry(entry, names) {
  writeFileSync(`dist/${entry}.mjs`, `export { ${names.join(', ')} } from './${entry}.cjs';\n`);
  writeFileSync(`dist/${entry}.d.cts`, `export * from './types/src/${entry}.js';\n`);
  writeFileSync(`dist/${entry}.d.mts`, `export * from './${entry}.cjs';\n`);
}
