import { execSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const bench = fileURLToPath(new URL('..', import.meta.url));
export const modules = join(bench, 'node_modules');
const root = dirname(bench);

/** Fills bench/node_modules as a user's project would have it: the peers, and specbean as it was last built. */
export function install() {
  installPeers();
  installSpecbean();
}

function installPeers() {
  const wanted = readFileSync(join(bench, 'package-lock.json'), 'utf8');
  const installed = join(modules, '.installed-lock.json');
  if (existsSync(installed) && readFileSync(installed, 'utf8') === wanted) return;
  // To standard error, so that standard output is only the tables.
  execSync('npm ci --ignore-scripts --no-audit --no-fund', { cwd: bench, stdio: ['ignore', 2, 2] });
  writeFileSync(installed, wanted);
}

/** A copy, since through a link it would find the checkout's containers and not those that the apps here use. */
function installSpecbean() {
  const target = join(modules, 'specbean');
  rmSync(target, { recursive: true, force: true });
  for (const name of ['dist', 'package.json']) cpSync(join(root, name), join(target, name), { recursive: true });
  const { dependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  for (const name of Object.keys(dependencies)) {
    const link = join(target, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(root, 'node_modules', name), link, 'junction');
  }
}
