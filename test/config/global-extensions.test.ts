import assert from 'node:assert/strict';
import { config, inConfigured, specs } from './project.js';

const SPECS = specs(`
  const app = defineContext({ name: 'app', open: () => ({ tokens: () => [], close: () => console.log('closed') }) });
  @Spec @Context(app) @Tag('own') class ASpec { @Feature a() { console.log('a'); } }
  @Spec class BSpec { @Feature b() { console.log('b'); } }`);

const runWith = (options, before = '') =>
  inConfigured({ 'specbean.config.ts': config(options, before), 'a.spec.ts': SPECS }, ({ run }) => run('a.spec.ts'));

describe('global extensions', () => {
  it('visit each spec after its directives, start in order and stop in reverse, each with its settings', () => {
    const { printed, status } = runWith(
      "{ extensions: [[talking, 'one'], [talking, 'two'], new Wrapping()] }",
      `const later = () => new Promise((resolve) => setTimeout(resolve, 5));
      const talking = {
        async start(name) { await later(); console.log('start', name); },
        visitSpec: (spec, name) => console.log(name, 'visits', spec.name, ...spec.about.tags),
        async stop(name) { await later(); console.log('stop', name); },
      };
      class Wrapping {
        word = 'around';
        visitSpec(spec) { spec.intercept('iteration', (invocation) => (console.log(this.word), invocation.proceed())); }
      }`,
    );
    assert.equal(
      printed.replaceAll('\n', ', '),
      'one visits ASpec own, two visits ASpec own, one visits BSpec, two visits BSpec, ' +
        'start one, start two, around, a, around, b, closed, stop two, stop one',
    );
    assert.equal(status, 0);
  });

  it('can tag a spec for the filters', () => {
    const tagging = "{ visitSpec(spec) { if (spec.name === 'BSpec') spec.about.tags.add('late'); } }";
    assert.deepEqual(runWith(`{ extensions: [${tagging}], include: { tags: ['late'] } }`).titles, ['BSpec b']);
  });

  it('fail each feature if one cannot start, and those that did start are stopped', () => {
    const { failures, printed } = runWith(`{ extensions: [
      { stop: () => console.log('first stopped') },
      { name: 'database', start() { throw new Error('refused'); }, stop: () => console.log('database stopped') },
    ] }`);
    const message = 'start() of the extension database failed: refused';
    assert.deepEqual([failures, printed], [{ 'ASpec a': message, 'BSpec b': message }, 'first stopped']);
  });

  it('fail the run if one hangs or cannot stop, and the others still stop', () => {
    const { failures, printed } = runWith(`{ extensions: [
      { stop: () => console.log('first stopped') },
      { timeout: 20, stop: () => new Promise(() => {}) },
      { stop: () => Promise.reject(new Error('busy')) },
    ] }`);
    assert.deepEqual(Object.values(failures), [
      'stop() of extensions[2] failed: busy\n\nAlso failed:\nSpecError: stop() of extensions[1] failed: ' +
        "It did not end within 20 ms. Look for what it waits for, or raise the extension's timeout.",
    ]);
    assert.match(printed, /first stopped$/);
  });

  it('fail the spec that they cannot visit', () => {
    const visit = "visitSpec(spec) { if (spec.name === 'ASpec') throw new Error('no'); return Promise.reject(1); }";
    assert.deepEqual(runWith(`{ extensions: [{ name: 'picky', ${visit} }] }`).failures, {
      'ASpec a': 'ASpec: visitSpec of the extension picky failed: no',
      'BSpec b': 'BSpec: visitSpec of the extension picky is async. Await in start(), or in an interceptor.',
    });
  });
});
