// Stands in for a release that has changed a private member: a library is copied into a project, and the member is renamed
// throughout the copy.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, readdirSync } from 'node:fs';
import { realpathSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { root, tsconfig } from '../loader/project.js';

/**
 * A whole word, or what a global regular expression matches. Its last character is changed. A `file` is a name without
 * its `.js`; the file is moved, and its importers follow.
 */
type Name = string | RegExp | { readonly file: string };

export interface Experiment {
  /** As the message names it. `Node` copies the program that runs the tests. */
  readonly library: string;
  /** What follows the library's name in the message's last sentence. */
  readonly supported: string;
  /** The packages to copy and to rename in; by default the library. */
  readonly packages?: string[];
  /** The project's files. Objects are written as JSON. */
  readonly files: Record<string, unknown>;
  /** The arguments of `node`. */
  readonly command: string[];
  readonly env?: Record<string, string>;
  /** What the run prints when nothing is renamed. */
  readonly passes: RegExp;
  /** What else the run prints when a member is renamed. */
  readonly fails?: RegExp;
  /** For each member as the message names it, what to rename. */
  readonly renames: Record<string, Name | Name[]>;
}

/** To try other versions, name a node_modules that has them in RUNNERS_FROM. */
const STORES = [process.env.RUNNERS_FROM, join(root, 'node_modules')].filter(Boolean);
const DEPENDENCIES = Object.keys(JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).dependencies);

export function installedVersion(name: string): string {
  return JSON.parse(readFileSync(join(folderOf(name), 'package.json'), 'utf8')).version;
}

/** The command that runs mocha. Where that is linked, it would not find specbean by its name. */
export function mocha(...args: string[]): string[] {
  return ['node_modules/mocha/bin/mocha.js', '--require=./node_modules/specbean/dist/register.cjs', ...args];
}

/** Declares a test for each renamed member, and a control in which none is. */
export function describeRenaming(title: string, experiment: Experiment): void {
  const { library, supported, passes, fails, renames } = experiment;
  describe(title, () => {
    let project: Project;
    before(() => void (project = new Project(experiment)));
    after(() => project?.remove());

    it('passes with nothing renamed', () => {
      const { status, output } = project.run([]);
      assert.match(output, passes);
      assert.equal(status, 0, output);
    });

    for (const [member, names] of Object.entries(renames)) {
      it(`fails with a message without ${member}`, () => {
        const { status, output } = project.run([names].flat());
        const found = `${library} ${project.version}`;
        const message = `specbean does not support ${found}: it has no ${member}. Use ${library} ${supported}.`;
        assert.ok(output.includes(message), `Expected "${message}" in:\n${output}`);
        assert.doesNotMatch(output, /TypeError/);
        if (fails) assert.match(output, fails);
        assert.ok(status > 0, `It exited with ${status}:\n${output}`);
      });
    }
  });
}

/** Specbean is copied too, so that it finds the copies. All other packages are linked. */
class Project {
  readonly version: string;
  readonly #folder = realpathSync(mkdtempSync(join(tmpdir(), 'specbean-renaming-')));
  readonly #modules = join(this.#folder, 'node_modules');
  readonly #node: string = process.execPath;
  /** The copied code by its path. Latin-1 keeps each byte as it is, also those of a program. */
  readonly #originals = new Map<string, string>();

  constructor(private readonly experiment: Experiment) {
    const { library, files, packages = library === 'Node' ? [] : [library] } = experiment;
    for (const [name, content] of Object.entries({ 'package.json': {}, 'tsconfig.json': tsconfig(), ...files })) {
      writeFileSync(prepared(this.#folder, name), typeof content === 'string' ? content : JSON.stringify(content));
    }
    for (const part of ['dist', 'package.json']) {
      const filter = (path: string) => path !== join(root, 'dist/types');
      cpSync(join(root, part), join(this.#modules, 'specbean', part), { recursive: true, filter });
    }
    for (const name of packages) this.#copy(name);
    for (const store of STORES) this.#linkAll(store);
    // The store of RUNNERS_FROM may have other versions of these.
    for (const name of DEPENDENCIES.filter((each) => !packages.includes(each)))
      symlinkSync(
        join(root, 'node_modules', name),
        prepared(this.#modules, `specbean/node_modules/${name}`),
        'junction',
      );
    if (library === 'Node') {
      cpSync(process.execPath, (this.#node = join(this.#folder, 'node')));
      this.#originals.set(this.#node, readFileSync(this.#node, 'latin1'));
      this.version = process.versions.node;
    } else this.version = JSON.parse(readFileSync(join(this.#modules, library, 'package.json'), 'utf8')).version;
  }

  run(names: Name[]) {
    const renamed = this.#renamed(names);
    const moves = this.#moves(names);
    for (const [file, text] of renamed) writeFileSync(file, text, 'latin1');
    for (const [from, to] of moves) renameSync(from, to);
    try {
      // Node would take a file's bytecode from its cache as long as the file has the same length.
      const env = { ...process.env, NO_COLOR: '1', NODE_DISABLE_COMPILE_CACHE: '1', ...this.experiment.env };
      const options = { cwd: this.#folder, env, encoding: 'utf8', timeout: 50_000 } as const;
      const { status, stdout, stderr } = spawnSync(this.#node, this.experiment.command, options);
      return { status, output: stripVTControlCharacters(stdout + stderr) };
    } finally {
      for (const [from, to] of moves) renameSync(to, from);
      for (const file of renamed.keys()) writeFileSync(file, this.#originals.get(file), 'latin1');
    }
  }

  remove(): void {
    rmSync(this.#folder, { recursive: true, force: true, maxRetries: 3 });
  }

  /** A new name is as long as the old, so that a program's offsets stay as they are. */
  #renamed(names: Name[]): Map<string, string> {
    const renamed = new Map<string, string>();
    for (const name of names) {
      const pattern = patternOf(name);
      let count = 0;
      for (const [file, original] of this.#originals) {
        const before = count;
        const text = (renamed.get(file) ?? original).replace(pattern, (found) => (count++, `${found.slice(0, -1)}Q`));
        if (count > before) renamed.set(file, text);
      }
      assert.ok(count > 0, `The copy of ${this.experiment.library} has no ${pattern} to rename.`);
    }
    return renamed;
  }

  #moves(names: Name[]): [from: string, to: string][] {
    const files = names.flatMap((name) => (typeof name === 'object' && 'file' in name ? `${name.file}.js` : []));
    const paths = [...this.#originals.keys()].filter((path) => files.includes(basename(path)));
    return paths.map((path) => [path, path.replace(/.\.js$/, 'Q.js')]);
  }

  #copy(name: string): void {
    const copy = join(this.#modules, name);
    cpSync(folderOf(name), copy, { recursive: true, dereference: true });
    for (const file of readdirSync(copy, { recursive: true, encoding: 'utf8' })) {
      if (/(\.[cm]?js|^package\.json)$/.test(file) && !file.includes('node_modules'))
        this.#originals.set(join(copy, file), readFileSync(join(copy, file), 'latin1'));
    }
  }

  #linkAll(store: string): void {
    const names = readdirSync(store).flatMap((name) =>
      name.startsWith('@') ? readdirSync(join(store, name)).map((inner) => `${name}/${inner}`) : name,
    );
    for (const name of names) {
      if (!name.startsWith('.') && !existsSync(join(this.#modules, name)))
        symlinkSync(join(store, name), prepared(this.#modules, name), 'junction');
    }
  }
}

function patternOf(name: Name): RegExp {
  if (typeof name === 'string') return new RegExp(`(?<![\\w$])${name}(?![\\w$])`, 'g');
  return 'file' in name ? new RegExp(`(?<=/)${name.file}(?=(\\.js)?['"])`, 'g') : name;
}

function folderOf(name: string): string {
  return STORES.map((store) => join(store, name)).find(existsSync);
}

function prepared(folder: string, name: string): string {
  mkdirSync(dirname(join(folder, name)), { recursive: true });
  return join(folder, name);
}
