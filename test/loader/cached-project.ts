import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { inProject } from './project.js';

export const CACHE = 'node_modules/.cache/specbean/compiler';

/** Prints a line for each compiler that is started, in whichever thread. */
const WATCHER = `const children = require('node:child_process');
  const { spawn } = children;
  children.spawn = (...args) => (require('node:fs').writeSync(1, 'compiler\\n'), spawn(...args));`;

/** A project that is run again and again, with edits in between. */
export function inCachedProject(files, use) {
  return inProject({ 'node_modules/watcher.cjs': WATCHER, ...files }, ({ folder }) => {
    const cache = join(folder, CACHE);
    const entries = () => {
      try {
        const names = readdirSync(cache).filter((name) => name.startsWith('code-'));
        return names.map((name) => `${name} ${statSync(join(cache, name)).ctimeMs}`);
      } catch {
        return [];
      }
    };
    /** Gives what the program printed, how many compilers it started, and how many files' code it stored. */
    const run = (main = 'src/main.ts', { env = {}, flags = ['--require', 'specbean/register'] } = {}) => {
      const before = entries();
      const { stdout, stderr } = spawnSync(process.execPath, ['--require', 'watcher.cjs', ...flags, main], {
        cwd: folder,
        encoding: 'utf8',
        env: { ...process.env, SPECBEAN_CACHE: '', ...env },
      });
      return {
        output: (stdout.replaceAll('compiler\n', '') + stderr).trim(),
        compilers: stdout.split('compiler\n').length - 1,
        stored: entries().filter((entry) => !before.includes(entry)).length,
      };
    };
    const write = (name, content) => {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), typeof content === 'string' ? content : JSON.stringify(content));
    };
    return use({ folder, cache, run, write });
  });
}
