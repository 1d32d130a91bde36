import { asError, type FieldModel, type Interceptor, type Invocation, type ModelNode } from '@specbean/core';
import { currentSession } from '@specbean/mock';
import type { Undo } from './adapter.js';
import { autowire } from './autowire.js';
import { Answers, type Answer } from './context/answers.js';
import { bootContext, closeContext, findContext } from './context/cache.js';
import type { BootedContext } from './context/context.js';
import { refuseMisnamed } from './misnaming.js';
import { noteUse } from './notes.js';
import { beanOf, type BeanField, type BeanPlan } from './plan.js';
import { earlyUses } from './swap/early-uses.js';
import { forInterlude } from './swap/interlude.js';
import { LateAnswers } from './swap/late-answers.js';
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
    spec.intercept('initializer', (invocation) => this.#swap(invocation));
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
      await this.#take(invocation, replacements);
      this.#beginInterlude(invocation);
    });
  }

  #beginInterlude({ sharedInstance }: Invocation): void {
    const context = this.#wired;
    if (!context || context !== this.#held?.context) return;
    const replacements = forInterlude(context, this.#latest, sharedInstance);
    context.point(replacements);
    this.#interlude = new Swap(context, this.plan.spec, true);
    this.#interlude.replace(replacements);
    this.#interlude.followSubscriptions();
  }

  #endInterlude(): void {
    const swap = this.#interlude;
    this.#interlude = undefined;
    swap?.restore();
  }

  async #swap(invocation: Invocation): Promise<void> {
    await invocation.proceed();
    const { instance } = invocation;
    this.#endInterlude();
    if (this.#wired) invocation.defer(() => this.#beginInterlude(invocation));
    const replacements = this.#replacements(() => instance);
    const context = await this.#take(invocation, replacements);
    const swap = new Swap(context, this.plan.spec);
    invocation.defer(() => {
      const shared = this.plan.spec.fields.flatMap((field) =>
        field.shared ? [field.read(invocation.sharedInstance)] : [],
      );
      for (const value of shared) if (Object(value) === value) context.keptBySpec.add(value as object);
      swap.restore();
    });
    swap.replace(replacements, instance);
    context.instances.attachDetachedMocks();
    const answers = new Answers();
    await invocation.untimed(() =>
      context.record(answers, async () => {
        await spyOnBeans(swap, this.plan.fields('SpecSpy'), instance);
        swap.followSubscriptions();
        await autowire(context, this.#autowired(false), instance);
      }),
    );
    const given = [context.bootAnswers, this.#wiringAnswers, answers].flatMap((each) => each.given);
    const uses = earlyUses(swap, given);
    const session = currentSession();
    const hasSetup = this.plan.spec.fixtures.some(({ name }) => name === 'setup');
    if (uses.length > 0) session?.reviews.push(new LateAnswers(swap, session, uses, hasSetup));
  }

  #replacements(instanceFor: (field: FieldModel) => object): Replacement[] {
    return this.plan.replacements(instanceFor, (bean) => this.#held?.context.injectionPoints(bean) ?? []);
  }

  #autowired(shared: boolean): BeanField[] {
    return this.plan.fields('Autowired').filter(({ field }) => field.shared === shared);
  }

  /** Finds or boots the app for these replacements, and fills the shared `@Autowired` fields from it. */
  async #take(invocation: Invocation, replacements: Replacement[]): Promise<BootedContext> {
    const definition = this.plan.check();
    let context = findContext(definition, replacements);
    if (context?.swap) {
      throw this.plan.spec.error(
        `the beans of ${definition.adapter.name} are swapped for another test that is still running. ` +
          'Run the tests one after the other, and keep a @Spec out of the block of a useContext.',
      );
    }
    const asked: Answer[] = [];
    const isStale = context && !this.#held && !context.failure && this.#differsFromNew(context);
    if (context && (isStale || !(await this.#answersAlike(context, replacements, asked)))) {
      context.assumptions.spend();
      context = undefined;
    }
    if (context !== this.#held?.context) this.#leave();
    context ??= await invocation.untimed(() => bootContext(definition, replacements, asked));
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
    if (this.#wired !== context) await this.#autowireShared(invocation, context, asked);
    return context;
  }

  /** Whether what ran before this spec has left an app that would give it other results than a new one. */
  #differsFromNew({ app, builds, definition: { adapter, options } }: BootedContext): boolean {
    if (app.isOvertaken?.()) return true;
    if (adapter.existing || options.swap === 'live') return false;
    // In a new app, the spy would see the constructor that made the call.
    const spied = this.plan.fields('SpecSpy').flatMap((field) => app.inspect(beanOf(field)).instances);
    return spied.some((instance) =>
      builds.usesOf(instance).some(({ kind, isAfterBoot }) => kind === 'call' && isAfterBoot),
    );
  }

  /** Asks these replacements what the app asked while it was built, and tells whether they answer the same. */
  async #answersAlike(context: BootedContext, replacements: Replacement[], asked: Answer[]): Promise<boolean> {
    if (!(await context.bootAnswers.repeat(replacements, asked))) return false;
    return context !== this.#wired || this.#wiringAnswers.repeat(replacements, asked);
  }

  async #autowireShared(invocation: Invocation, context: BootedContext, asked: Answer[]): Promise<void> {
    const fields = this.#autowired(true);
    if (fields.length === 0) return;
    const answers = (this.#wiringAnswers = new Answers(asked));
    await invocation.untimed(() => context.record(answers, () => autowire(context, fields, invocation.instance)));
    this.#wired = context;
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
