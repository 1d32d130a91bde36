import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, readdirSync } from 'node:fs';
import { realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { root } from '../loader/project.js';
import { REPORTING } from './reporting.js';

export const NODE_MAJOR = Number.parseInt(process.versions.node);

/** To try other versions of the runners, name a node_modules that has them in RUNNERS_FROM. */
const STORES = [process.env.RUNNERS_FROM, join(root, 'node_modules')].filter(Boolean);
const LINKED = [
  '@nestjs/common',
  '@nestjs/core',
  '@nestjs/platform-express',
  '@swc/core',
  '@swc/jest',
  '@types/node',
  '@vitest/coverage-v8',
  'diff',
  'inversify',
  'jest',
  'mocha',
  'reflect-metadata',
  'string-width',
  'ts-jest',
  'tsyringe',
  'unplugin-swc',
  'vitest',
  'write-file-atomic',
];

export function vitestConfig(test = {}, plugins = 'specbean()', imports = '') {
  return `import { specbean } from 'specbean/vitest';
    ${imports}
    export default { plugins: [${plugins}], test: ${JSON.stringify(test)} };`;
}

/** Each runner's one line of configuration. */
const CONFIGURED = {
  'package.json': { type: 'commonjs' },
  'vitest.config.mjs': vitestConfig(),
  'jest.config.json': { preset: 'specbean/jest' },
};

export const COMMANDS = {
  mocha: ['node_modules/mocha/bin/mocha.js', '--require', join(root, 'dist/register.cjs')],
  vitest: ['node_modules/vitest/vitest.mjs'],
  jest: ['node_modules/jest/bin/jest.js', '--cacheDirectory=node_modules/.cache/jest'],
  'node:test': ['--require', 'specbean/node-test', '--test'],
};

/** A copy of the conformance project, with these files added, replaced, or for null removed. */
export class Project {
  readonly folder = realpathSync(mkdtempSync(join(tmpdir(), 'specbean runners ')));

  constructor(files = {}) {
    cpSync(join(root, 'test/runners/conformance'), this.folder, { recursive: true });
    this.write({ ...CONFIGURED, ...files });
    symlinkSync(root, this.#prepared('node_modules/specbean'), 'junction');
    for (const name of LINKED) {
      const target = STORES.map((store) => join(store, name)).find((each) => existsSync(each));
      if (target) symlinkSync(target, this.#prepared(`node_modules/${name}`), 'junction');
    }
  }

  write(files) {
    for (const [name, content] of Object.entries(files)) {
      if (content === null) rmSync(join(this.folder, name), { recursive: true, force: true });
      else writeFileSync(this.#prepared(name), typeof content === 'string' ? content : JSON.stringify(content));
    }
  }

  read(name) {
    return existsSync(join(this.folder, name)) ? readFileSync(join(this.folder, name), 'utf8') : '';
  }

  get specs() {
    return readdirSync(join(this.folder, 'specs')).map((name) => `specs/${name}`);
  }

  /** Runs until the process exits by itself. `events` are the lines that the app and the specs have noted. */
  run(runner, flags = [], { env = {}, command = COMMANDS[runner] } = {}) {
    for (const name of ['events.log', 'outcomes.json']) rmSync(join(this.folder, name), { force: true });
    const files = runner === 'mocha' || runner === 'node:test' ? this.specs : [];
    const args = [...command, ...REPORTING[runner].flags, ...flags, ...files];
    const options = { ...this.#options(env), encoding: 'utf8', timeout: 100_000 } as const;
    const { status, stdout, stderr } = spawnSync(process.execPath, args, options);
    const reported = this.read('outcomes.json');
    const outcomes = reported ? REPORTING[runner].read(reported) : [];
    const log = this.read('run.json');
    return {
      status,
      outcomes,
      titles: (state) => outcomes.flatMap((each) => (each.state === state ? each.title : [])).toSorted(),
      output: stripVTControlCharacters([stdout, stderr, ...outcomes.map(({ message }) => message)].join('\n')),
      events: this.events,
      log: log && JSON.parse(log),
    };
  }

  get events() {
    return this.read('events.log').split('\n').filter(Boolean);
  }

  /** Starts a watch mode. */
  start(args) {
    const child = spawn(process.execPath, args, { ...this.#options({}), detached: true });
    let output = '';
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (data) => (output += data));
    // Its output closes once the gatherer has ended too, which may still write the log.
    const closed = once(child, 'close');
    // With its children: one that is starting when its folder goes would hang, and keep these pipes open.
    const stop = () => (process.kill(-child.pid, 'SIGKILL'), closed);
    return { output: () => stripVTControlCharacters(output), stop };
  }

  remove() {
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }

  #options(env) {
    return { cwd: this.folder, env: { ...process.env, NO_COLOR: '1', ...env } };
  }

  #prepared(name) {
    mkdirSync(dirname(join(this.folder, name)), { recursive: true });
    return join(this.folder, name);
  }
}

export function inProject(files, use) {
  const project = new Project(files);
  try {
    return use(project);
  } finally {
    project.remove();
  }
}

/** Leaves only these of the conformance specs. */
export function only(...kept) {
  const names = readdirSync(join(root, 'test/runners/conformance/specs'));
  return Object.fromEntries(
    names.flatMap((name) => (kept.includes(name.split('.')[0]) ? [] : [[`specs/${name}`, null]])),
  );
}

/** The file of a spec with one feature, which notes its name. */
export function tinySpec(name, condition = 'true') {
  return `import { Spec } from 'specbean';
    import { note } from '../src/events.js';
    @Spec class ${name}Spec {
      '${name} holds'() {
        given: note('${name}');
        expect: ${condition};
      }
    }`;
}
