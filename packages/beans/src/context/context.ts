import { SpecError, Watchdog, now, perform, type Steps } from '@specbean/core';
import { attach, currentSession, describeMock, relayMethods, type InjectionPoint } from '@specbean/mock';
import type { AdapterHost, App, Supply, Undo } from '../adapter.js';
import { isPrimitive, type Replacement } from '../swap/replacement.js';
import { isStandIn, type Question } from '../swap/stand-in.js';
import { beanName, isNarrowed, isSameBean, overlaps, type BeanSelector, type Token } from '../token.js';
import { Answers } from './answers.js';
import { Assumptions, replacementOf } from './assumptions.js';
import type { ContextDefinition } from './definition.js';
import { Pin } from './pin.js';

const SUSPECTS_SHOWN = 8;

/** One boot of a definition: the app, and the stand-ins that it holds for life. */
export class BootedContext {
  readonly assumptions = new Assumptions();
  readonly bootAnswers = new Answers();
  readonly pins: Pin[] = [];
  /** Why the boot failed, if it did. */
  failure: { readonly cause: unknown } | undefined;
  /** In milliseconds. */
  bootTime = 0;
  closed = false;
  /** While an iteration has swapped its beans: what its fields have put in the container. */
  swap: { handedOut(bean: BeanSelector): { readonly value: unknown } | undefined } | undefined;
  readonly #replaced: BeanSelector[] = [];
  readonly #usedInBoot = new Set<string>();
  /** What the container has built, and other objects that are known to be beans or to be none. */
  readonly #isBean = new WeakMap<object, boolean>();
  #app: App | undefined;
  #answers = 0;
  #booting: readonly Replacement[] | undefined;
  #recording: Answers | undefined;
  #relays: Undo[] | undefined;
  /** The pins that take the place of a registration; the others fill a gap. */
  #replacing: Pin[] = [];
  #detachedMocks: object[] | undefined;

  constructor(readonly definition: ContextDefinition) {}

  get app(): App {
    if (!this.#app) throw new SpecError(`${this.definition.adapter.name} is not open.`);
    return this.#app;
  }

  /** Never rejects: a failure is kept, to be told to each spec that needs this app. */
  async boot(replacements: readonly Replacement[]): Promise<void> {
    const { adapter, options } = this.definition;
    const stubs = adapter.existing ? [] : options.stubs.map((token) => ({ token }));
    const replaced =
      options.swap === 'boot' ? replacements.map(({ bean }) => bean).filter((bean) => !this.#isStub(bean)) : [];
    if (options.swap === 'boot') this.assumptions.replacedAre(replaced, (bean) => this.#isStub(bean));
    this.#booting = replacements;
    this.#replacing = [...stubs, ...replaced].map((bean) => this.#pin(bean));
    const start = now();
    try {
      await perform(
        this.record(
          this.bootAnswers,
          this.build(() => this.#open()),
        ),
      );
    } catch (cause) {
      this.failure = { cause };
      // The cause is what the user must see; closing a half-built app may well fail for the same reason.
      await this.close().catch(() => {});
    } finally {
      this.#booting = undefined;
      this.bootTime = now() - start;
    }
  }

  /** A paragraph for a failed boot that a double's answer may have caused, or else nothing. */
  suspects(): string {
    const uses = [...this.#usedInBoot];
    if (uses.length === 0) return '';
    return (
      `\n\nWhile it booted, the app used replaced beans: ${uses.length > SUSPECTS_SHOWN ? '…, ' : ''}` +
      `${uses.slice(-SUSPECTS_SHOWN).join(', ')}. If it needs other answers from them, declare those in the ` +
      "initialiser of a @SpecBean, or replace the beans that ask too, or boot the real ones with swap: 'live'."
    );
  }

  /** Puts the app's own replacements in force, for the time of a spec. */
  enter(): Undo {
    const undo = [this.app.enter?.(), ...this.#replacing.map((pin) => this.replace(pin.bean, () => pin.handedOut))];
    this.#detachedMocks = undefined;
    return () =>
      undo
        .splice(0)
        .toReversed()
        .forEach((step) => step?.());
  }

  replace(bean: BeanSelector, supply: Supply): Undo {
    const undo = this.app.replace(bean, supply);
    this.#replaced.push(bean);
    return () => {
      this.#replaced.splice(this.#replaced.lastIndexOf(bean), 1);
      undo();
    };
  }

  isReplaced(bean: BeanSelector): boolean {
    return this.#replaced.some((each) => overlaps(each, bean));
  }

  /** Points each stand-in at its replacement among these, or else at its stub. */
  point(replacements: readonly Replacement[]): void {
    for (const pin of this.pins) pin.replacement = replacementOf(pin.bean, replacements);
  }

  pinOf(bean: BeanSelector): Pin | undefined {
    return this.pins.find((pin) => isSameBean(pin.bean, bean));
  }

  injectionPoints(bean: BeanSelector): InjectionPoint[] {
    return this.#app?.injectionPoints?.(bean) ?? [];
  }

  /** Whether the container provides the object. */
  isBean(value: object): boolean {
    if (!this.#isBean.has(value)) this.#isBean.set(value, [...(this.app.values?.() ?? [])].includes(value));
    return this.#isBean.get(value) === true;
  }

  attachDetachedMocks(): void {
    this.#detachedMocks ??= [...(this.app.values?.() ?? [])].filter(isDetachedMock);
    for (const mock of this.#detachedMocks) attach(mock);
  }

  countAnswer(): void {
    this.#answers++;
  }

  /** Notes what the replacements answer during work that builds beans which outlast an iteration. */
  *record(answers: Answers, work: Steps): Steps {
    this.#recording = answers;
    try {
      yield* work;
    } finally {
      this.#recording = undefined;
    }
  }

  /** Runs work that builds beans. A method that a consumer takes off a bean meanwhile will follow later swaps. */
  *build(work: () => Promise<unknown> | undefined): Steps {
    const stop = this.#relay();
    try {
      yield* this.#timed('boot', work);
    } finally {
      stop();
    }
  }

  /** As `build`, for work that is synchronous. */
  buildNow<T>(work: () => T): T {
    const stop = this.#relay();
    try {
      return work();
    } finally {
      stop();
    }
  }

  async close(): Promise<void> {
    if (this.closed) return;
    this.closed = true;
    await this.#closeApp();
  }

  #relay(): Undo {
    // Builds may overlap; the first one ends the relaying.
    if (this.#relays) return () => {};
    const relays: Undo[] = (this.#relays = []);
    return () => {
      this.#relays = undefined;
      for (const undo of relays) undo();
    };
  }

  async #closeApp(): Promise<void> {
    if (!this.#app || this.definition.adapter.existing) return;
    await perform(this.#timed('close', () => this.#entered(async () => this.app.close?.())));
  }

  /** The replacements stay in force for a boot that runs on past its time limit, so that it builds no real one. */
  async #entered(work: () => Promise<unknown>): Promise<void> {
    const leave = this.enter();
    try {
      await work();
    } finally {
      leave();
    }
  }

  async #open(): Promise<void> {
    this.#app = await this.definition.adapter.open(this.#host());
    // The time limit ran out while it opened.
    if (this.closed) return this.#closeApp();
    await this.#entered(async () => this.app.start?.());
    if (this.closed) await this.#closeApp();
  }

  #timed(what: 'boot' | 'close', work: () => Promise<unknown> | undefined): Steps {
    const timedOut = (limit: number): Error =>
      new SpecError(
        `It did not ${what} within ${limit} ms. Look for a factory or a lifecycle hook that never ends, ` +
          'replace its bean, or raise the option bootTimeout.',
      );
    return new Watchdog(this.definition.options.bootTimeout).watch({ timedOut }, work);
  }

  #isStub(bean: BeanSelector): boolean {
    return !isNarrowed(bean) && this.definition.options.stubs.includes(bean.token);
  }

  #pin(bean: BeanSelector): Pin {
    const replacement = this.#booting && replacementOf(bean, this.#booting);
    const onUse = (used: Pin, exchanged: unknown[], member?: string): void => {
      this.#answers++;
      if (!this.#booting) return;
      this.assumptions.used(used, exchanged);
      if (member && !this.failure) this.#usedInBoot.add(`${beanName(bean)}.${member}`);
    };
    const hidden = this.definition.adapter.lifecycleHooks ?? [];
    const onAsk = (asked: Pin, question: Question, ask: () => unknown): unknown =>
      this.#recording ? this.#recording.record(asked, question, ask) : ask();
    const pin = new Pin(bean, replacement, hidden, onUse, onAsk, () => this.injectionPoints(bean));
    this.pins.push(pin);
    this.assumptions.pinned(pin);
    return pin;
  }

  #missing(token: Token, optional: boolean): Pin | undefined {
    const { swap, stubMissing } = this.definition.options;
    const bean = { token };
    if (stubMissing && !optional) return this.pinOf(bean) ?? this.#pin(bean);
    if (!this.#booting || swap === 'boot') return undefined;
    // A live app cannot take a new dependency later, so it gets now what the booting spec adds.
    const replaced = replacementOf(bean, this.#booting) !== undefined;
    this.assumptions.replaced(bean, replaced);
    return replaced ? (this.pinOf(bean) ?? this.#pin(bean)) : undefined;
  }

  #host(): AdapterHost {
    return {
      built: (instance) => {
        if (isPrimitive(instance) || isStandIn(instance)) return;
        this.#isBean.set(instance as object, true);
        if (!describeMock(instance)) this.#relays?.push(relayMethods(instance as object));
        if (!isDetachedMock(instance)) return;
        this.#detachedMocks = undefined;
        if (currentSession()) attach(instance);
      },
      missing: (token, optional) => {
        const pin = this.#missing(token, optional);
        return pin && { value: pin.handedOut };
      },
      answersGiven: () => this.#answers,
      owns: (value) => this.pins.some((pin) => pin.handedOut === value),
    };
  }
}

function isDetachedMock(value: unknown): value is object {
  return !isStandIn(value) && describeMock(value)?.detached === true;
}
