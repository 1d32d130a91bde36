import { measure, ratioOf } from '../harness/measure.js';
import { LOADER, MOCHA, TSCONFIG, timeTests, workload, workloads, writeProject } from '../harness/project.js';
import { atMost, fasterThan } from '../harness/tables.js';

const SIZES = [200, 2000];

/** For each container: how a bean is written, and the peer with the number of its tests at each size. */
const CONTAINERS = {
  inversify: {
    title: 'inversify',
    imports: "import { inject, injectable } from 'inversify';",
    decorator: '@injectable()',
    parameter: (bean) => `@inject(${bean}) `,
    peer: { name: 'a new container', tests: { 200: 200, 2000: 20 } },
  },
  tsyringe: {
    title: 'tsyringe',
    imports: "import { injectable } from 'tsyringe';",
    decorator: '@injectable()',
    parameter: () => '',
    peer: { name: 'a new container', tests: { 200: 4000, 2000: 400 } },
  },
  nest: {
    title: 'Nest',
    imports: "import { Injectable } from '@nestjs/common';",
    decorator: '@Injectable()',
    parameter: () => '',
    peer: { name: 'Suites', tests: { 200: 4000, 2000: 4000 } },
  },
};

export async function compare({ rounds = 7 }) {
  const tables = [];
  for (const [name, container] of Object.entries(CONTAINERS)) tables.push(await compareOn(name, container, rounds));
  return tables;
}

async function compareOn(name, container, rounds) {
  const { peer } = container;
  const label = (side, size) => `${side}, ${size.toLocaleString('en-US')} beans`;
  const sides = {};
  for (const size of SIZES) {
    const folder = writeProject(`swap-${name}-${size}`, {
      'package.json': { type: 'commonjs' },
      'tsconfig.json': TSCONFIG,
      'stopwatch.cjs': workload('stopwatch.cjs'),
      'beans.ts': graph(container, size),
      'specbean.spec.ts': workload('swap/specbean.spec.ts'),
      ...workloads(`swap/${name}`),
    });
    const run = (file, tests, env) => () => timeTests(folder, [...MOCHA, ...LOADER, file], tests, env);
    for (const mode of ['live', 'boot'])
      sides[label(`specbean ${mode}`, size)] = run('specbean.spec.ts', 4000, { BENCH_SWAP: mode });
    sides[label(peer.name, size)] = run('peer.test.ts', peer.tests[size]);
  }
  const results = await measure(sides, { rounds, warmUps: 0, work: [43] });
  const [small, large] = SIZES.map((size) => results[label('specbean live', size)]);
  const targets = [
    ...SIZES.map((size) => fasterThan(results[label(peer.name, size)], results[label('specbean live', size)])),
    atMost(1.5, `${large.name} ÷ ${small.name}`, ratioOf(large, small)),
  ];
  return { title: `Swap, one call, restore: ${container.title}`, unit: 'µs', results, targets };
}

/** A binary tree of singletons. The tests call its root, and swap the root's left child. */
function graph({ imports, decorator, parameter }, size) {
  const names = Array.from({ length: size }, (_, index) => ['Root', 'Swapped'][index] ?? `Bean${index}`);
  const classes = names.map((name, index) => {
    const children = names.slice(2 * index + 1, 2 * index + 3);
    const fields = children.map((bean, side) => `${parameter(bean)}readonly ${['left', 'right'][side]}: ${bean}`);
    return `${decorator}
export class ${name} {
  constructor(${fields.join(', ')}) {}
  total(amount: number): number {
    return ${children.length > 0 ? 'this.left.total(amount) + 1' : 'amount'};
  }
}`;
  });
  const list = `export const BEANS: (new (...args: any[]) => object)[] = [${names.join(', ')}];`;
  return `${["import 'reflect-metadata';", imports, ...classes.toReversed(), list].join('\n\n')}\n`;
}
