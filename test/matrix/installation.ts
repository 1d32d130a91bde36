import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { root } from '../loader/project.js';

export const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

/** Packages by name, each with its range. */
export type Packages = Record<string, string>;

const TIME_LIMIT = 400_000;

/** `npm run` puts this checkout's programs on the path, and its settings in the environment. */
const ENVIRONMENT = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local)/i.test(name)),
  ),
  PATH: process.env.PATH.split(':')
    .filter((each) => !each.includes('node_modules/.bin'))
    .join(':'),
  NO_COLOR: '1',
};

let scratch: string | undefined;
let packed: Promise<string> | undefined;
const tools = new Map<string, Promise<Installation>>();

/** Runs a command until it exits by itself, or fails. */
export async function run(cwd: string, command: string, ...args: string[]) {
  const child = spawn(command, args, { cwd, env: ENVIRONMENT, timeout: TIME_LIMIT, killSignal: 'SIGKILL' });
  let [stdout, output] = ['', ''];
  child.stdin.end();
  child.stdout.setEncoding('utf8').on('data', (text) => ((stdout += text), (output += text)));
  child.stderr.setEncoding('utf8').on('data', (text) => (output += text));
  child.once('exit', (_status, signal) => signal && [child.stdout, child.stderr].map((each) => each.destroy()));
  const [status, signal] = await once(child, 'close');
  assert.equal(signal, null, `${command} ${args.join(' ')} did not exit by itself:\n${output}`);
  return { status, stdout, output: stripVTControlCharacters(output) };
}

export async function succeeds(cwd: string, command: string, ...args: string[]): Promise<string> {
  const { status, stdout, output } = await run(cwd, command, ...args);
  assert.equal(status, 0, output);
  return stdout;
}

function newFolder(): string {
  if (!scratch) {
    scratch = realpathSync(mkdtempSync(join(tmpdir(), 'specbean-matrix-')));
    if (process.env.MATRIX_KEEP) console.log(`The projects stay in ${scratch}.`);
    else process.once('exit', () => rmSync(scratch, { recursive: true, force: true }));
  }
  return mkdtempSync(join(scratch, 'project-'));
}

/** The package as it would be published, from the build in dist/. */
export function tarball(): Promise<string> {
  const pack = async (folder) => {
    const listed = await succeeds(root, 'npm', 'pack', '--silent', '--ignore-scripts', '--pack-destination', folder);
    return join(folder, listed.trim().split('\n').at(-1));
  };
  return (packed ??= pack(newFolder()));
}

async function tool(name: string, range: string, program: string): Promise<string> {
  if (!tools.has(name)) tools.set(name, new Installation().use({ [name]: range }));
  return join((await tools.get(name)).folder, 'node_modules', program);
}

/** Without a major, the Node that runs the tests. */
export async function nodeOf(major?: number): Promise<string> {
  const isOurs = major === undefined || major === Number.parseInt(process.versions.node);
  return isOurs ? process.execPath : tool(`node${major}`, `npm:node@${major}`, '.bin/node');
}

/** A user's project outside the checkout. */
export class Installation {
  readonly folder = newFolder();
  #packages: Packages = {};

  constructor(
    readonly type: 'commonjs' | 'module' = 'commonjs',
    readonly manager: 'npm' | 'pnpm' = 'npm',
  ) {}

  /** Installs these packages beside those that it has, or in place of their other versions. */
  async use(packages: Packages): Promise<this> {
    if (Object.entries(packages).every(([name, range]) => this.#packages[name] === range)) return this;
    const devDependencies = { ...this.#packages, ...packages };
    this.write({ 'package.json': { private: true, type: this.type, devDependencies } });
    if (this.manager === 'npm') await this.succeeds('npm', 'install', '--prefer-offline', '--no-audit', '--no-fund');
    else {
      const flags = ['--prefer-offline', '--no-frozen-lockfile', '--ignore-scripts'];
      await this.succeeds(await tool('pnpm', '12', '.bin/pnpm'), 'install', ...flags);
    }
    this.#packages = devDependencies;
    return this;
  }

  versionOf(name: string): string {
    return JSON.parse(this.read(`node_modules/${name}/package.json`)).version;
  }

  copy(from: string, to = '.'): void {
    cpSync(join(root, from), join(this.folder, to), { recursive: true });
  }

  /** Objects are written as JSON, and null removes. */
  write(files: Record<string, unknown>): void {
    for (const [name, content] of Object.entries(files)) {
      const file = join(this.folder, name);
      mkdirSync(dirname(file), { recursive: true });
      if (content === null) rmSync(file, { recursive: true, force: true });
      else writeFileSync(file, typeof content === 'string' ? content : JSON.stringify(content, undefined, 2));
    }
  }

  read(name: string): string {
    return existsSync(join(this.folder, name)) ? readFileSync(join(this.folder, name), 'utf8') : '';
  }

  run(command: string, ...args: string[]) {
    return run(this.folder, command, ...args);
  }

  succeeds(command: string, ...args: string[]): Promise<string> {
    return succeeds(this.folder, command, ...args);
  }
}
