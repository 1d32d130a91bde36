// `npm run bench` runs every file in comparisons/; `npm run bench -- rows mocks` only those named.
import { readdirSync } from 'node:fs';
import { availableParallelism, cpus, loadavg, platform, totalmem } from 'node:os';
import { basename } from 'node:path';
import { parseArgs } from 'node:util';
import { install } from './harness/install.js';
import { printTable } from './harness/tables.js';

const known = readdirSync(new URL('comparisons', import.meta.url))
  .filter((name) => name.endsWith('.js'))
  .map((name) => basename(name, '.js'));
const { names, rounds } = readArguments();

install();
console.log(`${describeMachine()}\n`);
const targets = [];
for (const name of names) {
  const { compare } = await import(`./comparisons/${name}.js`);
  console.error(`Running ${name}…`);
  for (const table of await compare({ rounds })) {
    console.log(`${printTable(table)}\n`);
    targets.push(...table.targets);
  }
}
console.log(`${targets.filter(({ isMet }) => isMet).length} of ${targets.length} targets are met.`);

function readArguments() {
  try {
    const { positionals, values } = parseArgs({ allowPositionals: true, options: { rounds: { type: 'string' } } });
    const unknown = positionals.find((name) => !known.includes(name));
    if (unknown) throw new Error(`There is no comparison named "${unknown}".`);
    if (!/^[1-9]\d*$/.test(values.rounds ?? '1')) throw new Error('--rounds takes a whole number of 1 or more.');
    return { names: positionals.length > 0 ? positionals : known, rounds: values.rounds && Number(values.rounds) };
  } catch (error) {
    console.error(`${error.message}\nUsage: npm run bench -- [--rounds N] [${known.join(' | ')}]…`);
    process.exit(2);
  }
}

function describeMachine() {
  const memory = Math.round(totalmem() / 2 ** 30);
  const machine = `${availableParallelism()} cores of ${cpus()[0].model.trim()}, ${memory} GiB, ${platform()}`;
  return `${machine}, Node ${process.versions.node}. Load average at the start: ${loadavg()[0].toFixed(1)}.`;
}
