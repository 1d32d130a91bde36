import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const mochaBin = join(root, 'node_modules/mocha/bin/mocha.js');

const LINKED = ['reflect-metadata', 'tsyringe', '@nestjs/common', '@nestjs/core'];

/** Writes a user's project to a temporary folder, for the time of `use`. Objects are written as JSON. */
export function inProject(files, use) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'specbean project #')));
  const prepared = (name) => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    return join(folder, name);
  };
  const node = (...args) => {
    const options = { cwd: folder, encoding: 'utf8', timeout: 50_000 } as const;
    const { status, stdout, stderr } = spawnSync(process.execPath, args, options);
    return { status, output: (stdout + stderr).replaceAll(`${folder}/`, '') };
  };
  // Mocha looks for a package from its own place, which is not in this project.
  const mocha = (...args) => node(mochaBin, '--no-color', '--require', join(root, 'dist/register.cjs'), ...args);
  try {
    for (const [name, content] of Object.entries({ 'package.json': {}, ...files })) {
      const isText = typeof content === 'string' || Buffer.isBuffer(content);
      writeFileSync(prepared(name), isText ? content : JSON.stringify(content));
    }
    symlinkSync(root, prepared('node_modules/specbean'), 'junction');
    for (const name of LINKED)
      symlinkSync(join(root, 'node_modules', name), prepared(`node_modules/${name}`), 'junction');
    return use({ folder, node, mocha });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Runs the project's `*.spec.*` files, and asserts that so many tests passed and nothing else was printed. */
export function assertPasses(files, count = 1, ...args) {
  const specs = Object.keys(files).filter((name) => /\.spec\.[cm]?tsx?$/.test(name));
  const { status, output } = inProject(files, ({ mocha }) => mocha('--reporter', 'dot', ...args, ...specs));
  assert.match(output, new RegExp(`^[\\s.․]*${count} passing \\(\\w+\\)\\s*$`));
  assert.equal(status, 0);
}

/** Runs one spec file that must fail, and gives what mocha printed. */
export function outputOfFailure(files, spec = 'a.spec.ts') {
  const { status, output } = inProject(files, ({ mocha }) => mocha(spec));
  assert.equal(status, 1, output);
  return output;
}

/** A test file whose one test asserts that the expression equals the value. */
export function expecting(imports, expression, value) {
  return `import { deepStrictEqual } from 'node:assert';
    ${imports}
    it('holds', async () => deepStrictEqual(${expression}, ${JSON.stringify(value)}));`;
}

export const FORMATS = {
  CommonJS: { 'package.json': { type: 'commonjs' } },
  'ES modules': { 'package.json': { type: 'module' } },
};

export function tsconfig(compilerOptions = {}, rest = {}) {
  const usual = { target: 'es2022', module: 'nodenext', experimentalDecorators: true, emitDecoratorMetadata: true };
  return { compilerOptions: { ...usual, ...compilerOptions }, ...rest };
}
