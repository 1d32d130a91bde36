import 'reflect-metadata';
import { Container } from 'inversify';
import initSqlJs, { type Database } from 'sql.js';
import { Accounts, DATABASE } from './accounts.js';

export async function bank(): Promise<Container> {
  const database = new (await initSqlJs()).Database();
  database.run(`
    create table accounts (name text primary key, cents integer not null check (cents >= 0));
    insert into accounts values ('current', 1000), ('savings', 5000);
  `);
  const container = new Container({ defaultScope: 'Singleton' });
  container
    .bind<Database>(DATABASE)
    .toConstantValue(database)
    .onDeactivation(() => database.close());
  container.bind(Accounts).toSelf();
  return container;
}
