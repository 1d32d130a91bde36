import { Autowired, Context, Spec, Where, table, thrown } from 'specbean';
import { inversify } from 'specbean/inversify';
import type { Database } from 'sql.js';
import { Accounts, DATABASE } from '../src/accounts.js';
import { bank } from '../src/bank.js';
import { RolledBack } from './rolled-back.js';

@Spec
@Context(inversify(bank))
export class AccountsSpec {
  @RolledBack @Autowired(DATABASE) database!: Database;
  @Autowired accounts!: Accounts;

  setup() {
    // The name is the primary key, so without the rollback the second iteration would fail here.
    this.database.run("insert into accounts values ('holiday', 0)");
  }

  @Where(table`
    cents || left
    1000  || 0
    250   || 750
    1     || 999
  `)
  'moving #cents leaves #left'({ cents, left }: { cents: number; left: number }) {
    when: this.accounts.transfer('current', 'holiday', cents);

    then: this.accounts.balance('current') === left;
    this.accounts.balance('holiday') === cents;
  }

  'refuses an overdraft, and moves nothing'() {
    when: this.accounts.transfer('current', 'savings', 1001);

    then: thrown(Error).message.includes('CHECK constraint failed');
    this.accounts.balance('savings') === 5000;
  }

  'finds the opening balance, whatever ran before'() {
    expect: this.accounts.balance('current') === 1000;
  }
}
