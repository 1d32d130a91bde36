import { Skip, SpecRun, asError, endRun, type RegisteredSpec } from '@specbean/core';

// The little of mocha that is used here, so that users need neither mocha nor its types to import specbean.
interface Suite {
  readonly parent?: Suite;
  timeout(): number;
  afterAll(title: string, hook: (this: Context) => Promise<void>): void;
}

interface Context {
  runnable(): { callback?: (error: unknown) => void };
  timeout(ms: number): void;
  skip(): never;
}

interface Globals {
  describe?: (title: string, declare: (this: Suite) => void) => void;
  it?: (title: string, test?: (this: Context) => Promise<void>) => void;
  suite?: Globals['describe'];
  test?: Globals['it'];
}

const rootsToEnd = new WeakSet<Suite>();

/** Declares a spec as a mocha suite, with a test for each feature. */
export function mochaRunner({ model, check }: RegisteredSpec): void {
  const globals = globalThis as Globals;
  const describe = globals.describe ?? globals.suite;
  const it = globals.it ?? globals.test;
  if (!describe || !it) throw noMocha(model);
  describe(model.name, function (this: Suite | undefined) {
    if (typeof this?.afterAll !== 'function') throw noMocha(model);
    let run: SpecRun | undefined;
    const start = (): SpecRun => {
      endRunAfter(rootOf(this));
      return (run ??= new SpecRun(model, this.timeout()));
    };
    if (model.features.length === 0) it('has features', async () => check());
    for (const feature of model.features) {
      it(feature.name, async function () {
        check();
        if (model.skipped ?? feature.skipped) this.skip();
        const current = start();
        await drive(this, current, () => current.runFeature(feature));
      });
    }
    this.afterAll('cleanupSpec', async function () {
      const current = run;
      run = undefined;
      if (current) await drive(this, current, () => current.close(), false);
    });
  });
}

/** Mocha would go on to the next test at a timeout or an uncaught error; the run must tear down first. */
async function drive(context: Context, run: SpecRun, work: () => Promise<void>, skippable = true): Promise<void> {
  context.timeout(0);
  const runnable = context.runnable();
  const { callback } = runnable;
  // Mocha hands an uncaught error to this callback, and has no public way to take it over.
  runnable.callback = (error) => run.interrupt(error);
  try {
    await work();
  } catch (error) {
    if (!(error instanceof Skip)) throw readable(asError(error));
    if (skippable) context.skip();
  } finally {
    runnable.callback = callback;
  }
}

/** When mocha prints a diff, it cuts a message like this short, and with it any later failures. */
function readable(error: Error): Error {
  if (/^[^:]+: expected[^]*\n/.test(error.message)) Reflect.set(error, 'showDiff', false);
  return error;
}

/** Added once the tests run, so that it comes after the user's own root hooks. */
function endRunAfter(root: Suite): void {
  if (rootsToEnd.has(root)) return;
  rootsToEnd.add(root);
  root.afterAll('close the apps', async function () {
    this.timeout(0);
    await endRun();
  });
}

function rootOf(suite: Suite): Suite {
  return suite.parent ? rootOf(suite.parent) : suite;
}

function noMocha(spec: RegisteredSpec['model']): Error {
  return spec.error(
    "it was not loaded by mocha. Run it with: npx mocha --require specbean/register 'test/**/*.spec.ts'",
  );
}
