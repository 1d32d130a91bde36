import { defineDirective } from 'specbean';
import type { Database } from 'sql.js';

/** Runs each iteration, with its fixtures, in a transaction of the field's database, and rolls that back. */
export const RolledBack = defineDirective({
  name: 'RolledBack',
  visitField(field) {
    field.spec.intercept('initializer', (initializer) => {
      // A wrapper starts once the instance is made and its @Autowired fields are filled.
      initializer.wrap((iteration) => {
        const database = field.read(iteration.instance) as Database | undefined;
        if (!database) throw field.error('@RolledBack needs a database in the field. Add @Autowired.');
        database.run('begin');
        // Deferred steps run after cleanup(), whatever failed, and their errors hide no other.
        iteration.defer(() => database.run('rollback'));
        return iteration.proceed();
      });
      return initializer.proceed();
    });
  },
});
