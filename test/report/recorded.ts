import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { readRunLog } from 'specbean';
import { config, inConfigured } from '../config/project.js';
import { root } from '../loader/project.js';

const folder = join(root, 'test/report/shop');

/** A small app with its specs, one of which fails. */
export const SHOP = Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]));

export const STORED_LOG = join(root, 'test/report/stored/run-log-1.json');
export const PARALLEL = ['--parallel', '--jobs', '2'];

/** Runs the project's specs, and gives mocha's results with the log and the page. */
export function recorded(files, ...flags) {
  const reporting = { 'specbean.config.ts': config("{ report: { log: 'out/run.json', page: 'out/index.html' } }") };
  return inConfigured({ ...reporting, ...files }, (project) => ({
    ...project.mocha(...flags, '*.spec.ts'),
    log: readRunLog(join(project.folder, 'out/run.json')),
    page: readFileSync(join(project.folder, 'out/index.html'), 'utf8'),
    written: readdirSync(join(project.folder, 'out')),
  }));
}
