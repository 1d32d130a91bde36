import { asError, awaited, perform } from '@specbean/core';
import type { FieldModel, Interceptor, Invocation, ModelNode, Steps } from '@specbean/core';
import type { Undo } from './adapter.js';
import { autowire } from './autowire.js';
import { Answers } from './context/answers.js';
import { bootContext, closeContext, findContext } from './context/cache.js';
import type { BootedContext } from './context/context.js';
import { refuseMisnamed } from './misnaming.js';
import { noteUse } from './notes.js';
import type { BeanField, BeanPlan } from './plan.js';
import { forInterlude } from './swap/interlude.js';
import type { Replacement } from './swap/replacement.js';
import { spyOnBeans } from './swap/spy.js';
import { Swap } from './swap/swap.js';

/** Ties a spec's beans to its lifecycle: takes an app, swaps beans for each iteration, and gives all back. */
export class SpecBeans {
  #held: { readonly context: BootedContext; readonly leave: Undo } | undefined;
  /** The app that the shared `@Autowired` fields came from. */
  #wired: BootedContext | undefined;
  /** What a lazy container got for the beans of those fields. */
  #wiringAnswers = new Answers();
  /** The replacements that the app was last taken for. */
  #latest: readonly Replacement[] = [];
  /** Keeps the shared `@Autowired` fields from the real beans while no iteration runs. */
  #interlude: Swap | undefined;
  /** The apps in which the spec's tokens were found to mean what they seem to. */
  readonly #checked = new WeakSet<BootedContext>();

  constructor(readonly plan: BeanPlan) {
    const { spec } = plan;
    spec.intercept('spec', (invocation) => {
      invocation.defer(() => {
        this.#wired = undefined;
        this.#leave();
      });
      plan.check();
      plan.fillSharedMocks(invocation.sharedInstance);
      return invocation.proceed();
    });
    spec.intercept('setupSpec', async (invocation) => {
      await this.#wireShared(invocation);
      await invocation.proceed();
    });
    spec.intercept('initializer', (invocation) => perform(this.#swap(invocation)));
    spec.intercept('cleanupSpec', async (invocation) => {
      const needed = this.#wired?.closed && spec.fixtures.some(({ name }) => name === 'cleanupSpec');
      if (needed) await this.#wireShared(invocation);
      await invocation.proceed();
    });
  }

  /** The app that the running spec has taken. */
  get context(): BootedContext | undefined {
    return this.#held?.context;
  }

  dirtying(node: ModelNode): Interceptor {
    return (invocation) => {
      const { adapter } = this.plan.check();
      if (adapter.existing) {
        throw node.error(
          `@DirtiesContext cannot boot ${adapter.name} anew, because specbean did not make it. ` +
            'Give @Context a module or a function in place of the running app.',
        );
      }
      invocation.defer((untimed) => {
        const context = this.#held?.context;
        this.#leave();
        return context && untimed(() => closeContext(context));
      });
      return invocation.proceed();
    };
  }

  async #wireShared(invocation: Invocation): Promise<void> {
    if (this.#autowired(true).length === 0) return;
    await invocation.withSample(async (sample) => {
      const replacements = this.#replacements((field) => (field.shared ? invocation.sharedInstance : sample()));
      const context = await perform(this.#take(invocation, replacements));
      await perform(this.#autowireShared(invocation, context));
      this.#beginInterlude(invocation);
    });
  }

  #beginInterlude({ sharedInstance }: Invocation): void {
    const context = this.#wired;
    if (!context || context !== this.#held?.context) return;
    const replacements = forInterlude(context, this.#latest, sharedInstance);
    context.point(replacements);
    this.#interlude = new Swap(context, true);
    this.#interlude.replace(replacements);
  }

  #endInterlude(): void {
    const swap = this.#interlude;
    this.#interlude = undefined;
    swap?.restore();
  }

  *#swap(invocation: Invocation): Steps {
    yield invocation.proceed();
    const { instance } = invocation;
    this.#endInterlude();
    if (this.#wired) invocation.defer(() => this.#beginInterlude(invocation));
    const replacements = this.#replacements(() => instance);
    const context = yield* this.#take(invocation, replacements);
    const swap = new Swap(context);
    invocation.defer(() => swap.restore());
    swap.replace(replacements, instance);
    context.attachDetachedMocks();
    const spies = this.plan.fields('SpecSpy');
    if (spies.length > 0) yield invocation.untimed(() => spyOnBeans(swap, spies, instance));
    const wired = this.#autowired(false);
    const hasShared = wired.length < this.plan.fields('Autowired').length;
    if (hasShared && this.#wired !== context) yield* this.#autowireShared(invocation, context);
    if (wired.length > 0) yield invocation.untimed(() => perform(autowire(context, wired, instance)));
  }

  #replacements(instanceFor: (field: FieldModel) => object): Replacement[] {
    return this.plan.replacements(instanceFor, (bean) => this.#held?.context.injectionPoints(bean) ?? []);
  }

  #autowired(shared: boolean): BeanField[] {
    return this.plan.fields('Autowired').filter(({ field }) => field.shared === shared);
  }

  *#autowireShared(invocation: Invocation, context: BootedContext): Steps {
    const wiring = autowire(context, this.#autowired(true), invocation.instance);
    const answers = (this.#wiringAnswers = new Answers());
    yield invocation.untimed(() => perform(context.record(answers, wiring)));
    this.#wired = context;
  }

  *#take(invocation: Invocation, replacements: Replacement[]): Steps<BootedContext> {
    const definition = this.plan.check();
    let context = findContext(definition, replacements);
    if (context?.swap) {
      throw this.plan.spec.error(
        `the beans of ${definition.adapter.name} are swapped for another test that is still running. ` +
          'Run the tests one after the other, and keep a @Spec out of the block of a useContext.',
      );
    }
    const wasAnswered = context?.bootAnswers.any || this.#wiringAnswers.any;
    if (context && wasAnswered && (yield* awaited(this.#isStale(context, replacements)))) {
      context.assumptions.spend();
      context = undefined;
    }
    if (context !== this.#held?.context) this.#leave();
    context ??= yield* awaited(invocation.untimed(() => bootContext(definition, replacements)));
    noteUse(this.plan, context, replacements);
    if (context.failure) {
      const { cause } = context.failure;
      const why = asError(cause).message + context.suspects();
      throw this.plan.spec.error(`${definition.adapter.name} failed to boot: ${why}`, { cause });
    }
    this.#held ??= { context, leave: context.enter() };
    if (!this.#checked.has(context)) refuseMisnamed(context, this.plan, replacements);
    this.#checked.add(context);
    context.point((this.#latest = replacements));
    return context;
  }

  /** Whether the app may be built on other answers than these replacements give. */
  async #isStale(context: BootedContext, replacements: Replacement[]): Promise<boolean> {
    const verdict = await context.bootAnswers.compare(replacements);
    // A failed boot is tried again only on answers that are known to differ.
    if (verdict !== 'same') return verdict === 'different' || !context.failure;
    return context === this.#wired && (await this.#wiringAnswers.compare(replacements)) !== 'same';
  }

  #leave(): void {
    const held = this.#held;
    this.#held = undefined;
    try {
      this.#endInterlude();
    } finally {
      held?.leave();
    }
  }
}
