import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';

const SCHEMA = `
generator client {
  provider   = "prisma-client-js"
  engineType = "client"
  output     = "client"
}
datasource db {
  provider = "sqlite"
  url      = "file:unused.db"
}
model User {
  id   Int    @id
  name String
}`;

/** Generates a client, and gives its class and a function that deletes its files. */
export function generateClient() {
  // The generator looks for @prisma/client from the schema's folder, so that has to be inside the project.
  const cache = resolve('node_modules/.cache');
  mkdirSync(cache, { recursive: true });
  const folder = mkdtempSync(join(cache, 'prisma-'));
  const schema = join(folder, 'schema.prisma');
  writeFileSync(schema, SCHEMA);
  // Generating does not run the schema engine, but Prisma downloads one unless it is given an executable.
  const env = { ...process.env, PRISMA_SCHEMA_ENGINE_BINARY: process.execPath, CHECKPOINT_DISABLE: '1' };
  execFileSync(process.execPath, ['node_modules/prisma/build/index.js', 'generate', '--schema', schema], { env });
  const { PrismaClient } = createRequire(schema)('./client');
  return { PrismaClient, remove: () => rmSync(folder, { recursive: true }) };
}

/** The first word of each statement that has reached the database. */
export const sql: string[] = [];

const record = (query) => sql.push(query.sql.split(' ')[0]);
const driver = { provider: 'sqlite', adapterName: 'recording' };
const [INTEGER, TEXT] = [0, 7];
const connection = {
  ...driver,
  async queryRaw(query) {
    record(query);
    return { columnNames: ['id', 'name'], columnTypes: [INTEGER, TEXT], rows: [[1, 'real']] };
  },
  async executeRaw(query) {
    record(query);
    return 1;
  },
};
const transaction = { ...connection, options: { usePhantomQuery: false }, async commit() {}, async rollback() {} };

/** A database in this process, in which each query finds one user and each other statement changes one row. */
export const adapter = {
  ...driver,
  connect: async () => ({ ...connection, startTransaction: async () => transaction, async dispose() {} }),
};
