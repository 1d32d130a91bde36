import type { Packages } from './installation.js';

/** Versions that users have together. */
export interface Stack {
  readonly name: string;
  readonly packages: Packages;
}

function stack(nest, inversify, tsyringe, others: Packages): Stack {
  const parts = ['common', 'core', 'microservices', 'platform-express', 'platform-fastify'];
  const nestPackages = Object.fromEntries(parts.map((part) => [`@nestjs/${part}`, nest]));
  return {
    name: `Nest ${nest}, inversify ${inversify}, tsyringe ${tsyringe}`,
    packages: { ...nestPackages, inversify, tsyringe, rxjs: '7', '@types/node': '20', '@types/mocha': '10', ...others },
  };
}

const OLD_TOOLS = {
  typescript: '5',
  mocha: '10',
  jest: '29',
  '@jest/globals': '29',
  vitest: '3',
  'reflect-metadata': '0.2',
};
const MIDDLE_TOOLS = {
  typescript: '6',
  mocha: '11',
  jest: '30',
  '@jest/globals': '30',
  vitest: '4',
  'reflect-metadata': '0.2',
};
const NEW_TOOLS = { ...MIDDLE_TOOLS, typescript: '7', mocha: '12' };

export const OLD = stack('10', '6', '4.8', OLD_TOOLS);
export const MIDDLE = stack('11', '7', '4.9', MIDDLE_TOOLS);
export const NEW = stack('12', '8', '4.10', NEW_TOOLS);

/** The first release of each major that is supported. Nest's other packages begin at 12.0.1. */
export const LOWEST = [
  stack('10.0.0', '6.0.1', '4.7.0', { mocha: '10.0.0', 'reflect-metadata': '0.1.13' }),
  stack('11.0.0', '7.5.2', '4.9.1', {
    // Its earlier releases ask for Nest 10.
    '@nestjs/platform-fastify': '11.0.3',
    mocha: '11.0.1',
    'reflect-metadata': '0.2.2',
  }),
  stack('12.0.1', '8.0.0', '4.10.0', { mocha: '12', 'reflect-metadata': '0.2.2' }),
];

/** What the containers' own tests need besides, by Nest's major. */
export const FOR_CONTRACT = {
  10: { '@nestjs/event-emitter': '2', '@nestjs/schedule': '4', supertest: '7' },
  11: { '@nestjs/event-emitter': '3', '@nestjs/schedule': '5', supertest: '7' },
  12: { '@nestjs/event-emitter': '12', '@nestjs/schedule': '12', supertest: '7' },
};
