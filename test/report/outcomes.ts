import { specs } from '../config/project.js';

/** Specs that end in every way there is. */
export const OUTCOMES = {
  'attempts.spec.ts': specs(`let tries = 0; let runs = 0;
    @Spec class Attempts {
      @Retry @Feature retried() { if (++tries < 3) throw new Error('try ' + tries); }
      @Where([{ n: 1 }, { n: 2 }]) 'rerun #n'({ n }) { if (n === 2 && ++runs < 2) throw new Error('run ' + runs); }
    }
    @Spec class Repeated { @RepeatUntilFailure({ maxAttempts: 600 }) @Where([{ n: 1 }, { n: 2 }]) holds() {} }`),
  'rows.spec.ts': specs(`
    function* upTo(last, error?) { for (let n = 1; n <= last; n++) yield { n }; if (error) throw error; }
    @Spec class Rows {
      @Where(() => upTo(2)) 'lazy #n'({ n }) { expect: n === 1; }
      @Where(() => upTo(1, new Error('lost'))) 'broken #n'() {}
      @Rollup @Where(() => upTo(1003)) rolled({ n }) { expect: n < 1003; }
      @Where([]) empty() {}
    }`),
  'skips.spec.ts': specs(`
    @Spec @Ignore('later') class Ignored { @Where([{ n: 1 }]) rows() {} }
    @Spec class Pending {
      @PendingFeature('soon') @Where([{ n: 1 }, { n: 2 }]) 'row #n'({ n }) { expect: n === 1; }
      @IgnoreIf(({ instance }) => instance, 'not here') @Feature late() {}
    }`),
  'teardown.spec.ts': specs(`
    const open = () => ({ tokens: () => [], close() { throw new Error('stuck'); } });
    const down = defineContext({ name: 'down', open() { throw new AggregateError([new Error('no host')], 'refused'); } });
    @Spec @Context(defineContext({ name: 'sticky', open })) class Teardown {
      @Feature passes() {}
      cleanupSpec() { throw new Error('dirty'); }
    }
    @Spec class Cleanup { @Feature runs() {} cleanup() { throw new Error('left'); } }
    @Spec class Setup { @Feature one() {} @Feature two() {} setupSpec() { throw new Error('unready'); } }
    @Spec @Context(down) class Down { @Feature boots() {} }
    @Spec @Context(down) class AlsoDown { @Feature boots() {} }`),
};
