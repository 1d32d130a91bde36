import { inject, injectable } from 'inversify';
import type { Database } from 'sql.js';

export const DATABASE = Symbol('Database');

@injectable()
export class Accounts {
  constructor(@inject(DATABASE) private readonly database: Database) {}

  balance(name: string): number {
    const [result] = this.database.exec('select cents from accounts where name = ?', [name]);
    if (!result) throw new RangeError(`There is no account '${name}'.`);
    return Number(result.values[0][0]);
  }

  /** A savepoint is a transaction that also nests in another. */
  transfer(from: string, to: string, cents: number): void {
    this.database.run('savepoint transfer');
    try {
      this.#add(to, cents);
      this.#add(from, -cents);
    } catch (error) {
      this.database.run('rollback to transfer');
      throw error;
    } finally {
      this.database.run('release transfer');
    }
  }

  #add(name: string, cents: number): void {
    this.database.run('update accounts set cents = ? where name = ?', [this.balance(name) + cents, name]);
  }
}
