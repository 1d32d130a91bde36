import { SpecError, Watchdog, now } from '@specbean/core';
import {
  callersPlace,
  describeMock,
  errandNumber,
  errandsBegun,
  isAbandoned,
  noteAsAnswer,
  type InjectionPoint,
} from '@specbean/mock';
import type { AdapterHost, App, Supply, Undo } from '../adapter.js';
import { Builds } from '../building/builds.js';
import { OF_ANOTHER_APP } from '../guard/guard.js';
import { Instances } from '../guard/instances.js';
import { outdate, refuseIfOutdated } from '../guard/outdated.js';
import type { Replacement } from '../swap/replacement.js';
import { runningSwap } from '../swap/running.js';
import type { Question } from '../swap/stand-in.js';
import type { Swap } from '../swap/swap.js';
import { beanName, isNarrowed, isSameBean, overlaps, type BeanSelector, type Token } from '../token.js';
import { Answers, type Answer } from './answers.js';
import { Assumptions, replacementOf } from './assumptions.js';
import type { ContextDefinition } from './definition.js';
import { Pin } from './pin.js';

const SUSPECTS_SHOWN = 8;
const AFTER_ANOTHER_BOOT =
  '\n\nThe same app has booted in this process before. If a module or a library has kept something of that boot, ' +
  "take it out in a destroy hook, or boot only once, with swap: 'live'.";

/** One boot of a definition: the app, and the stand-ins that it holds for life. */
export class BootedContext {
  readonly id = Symbol('boot');
  readonly assumptions = new Assumptions();
  readonly bootAnswers: Answers;
  readonly builds = new Builds();
  readonly instances = new Instances(this, () => this.#app?.container);
  readonly pins: Pin[] = [];
  /** Why the boot failed, if it did. */
  failure: { readonly cause: unknown } | undefined;
  /** In milliseconds. */
  bootTime = 0;
  /** An earlier boot of the same definition has succeeded. */
  isRepeated = false;
  closed = false;
  /** While beans are swapped. */
  swap: Swap | undefined;
  /** What a spec was given or has put in a shared field, and may keep as it likes. */
  readonly keptBySpec = new WeakSet<object>();
  readonly #replaced: BeanSelector[] = [];
  readonly #usedInBoot = new Set<string>();
  /** The errands of the boot, and the first of the spec that uses the app. */
  readonly #errands = { bootFrom: errandsBegun(), bootTo: Infinity, specFrom: 0 };
  #app: App | undefined;
  #answers = 0;
  #asking = 0;
  #booting: readonly Replacement[] | undefined;
  #recording: Answers | undefined;
  /** The pins that take the place of a registration; the others fill a gap. */
  #replacing: Pin[] = [];

  /** @param asked what the doubles have been asked already, on behalf of this boot. */
  constructor(
    readonly definition: ContextDefinition,
    asked: Answer[],
  ) {
    this.bootAnswers = new Answers(asked);
  }

  get app(): App {
    if (!this.#app) throw new SpecError(`${this.definition.adapter.name} is not open.`);
    return this.#app;
  }

  /**
   * Never rejects: a failure is kept, to be told to each spec that needs this app.
   * @param isBuiltAnyway picks the beans that are swapped live also in boot mode.
   */
  async boot(replacements: readonly Replacement[], isBuiltAnyway: (each: Replacement) => boolean): Promise<void> {
    const { adapter, options } = this.definition;
    const stubs = adapter.existing ? [] : options.stubs.map((token) => ({ token }));
    const isLeftOut = (each: Replacement): boolean => !this.#isStub(each.bean) && !isBuiltAnyway(each);
    const replaced = options.swap === 'boot' ? replacements.filter(isLeftOut).map(({ bean }) => bean) : [];
    if (options.swap === 'boot') this.assumptions.replacedAre(replaced, isLeftOut);
    this.#booting = replacements;
    this.#replacing = [...stubs, ...replaced].map((bean) => this.#pin(bean));
    const start = now();
    try {
      await this.record(this.bootAnswers, () => this.build(() => this.#open()));
    } catch (cause) {
      this.failure = { cause };
      // The cause is what the user must see; closing a half-built app may well fail for the same reason.
      await this.close().catch(() => {});
    } finally {
      this.#booting = undefined;
      this.#errands.bootTo = errandsBegun();
      this.builds.isBootOver = true;
      this.bootTime = now() - start;
    }
  }

  /** A paragraph for a failed boot that a double's answer or an earlier boot may have caused, or else nothing. */
  suspects(): string {
    const uses = [...this.#usedInBoot];
    if (uses.length === 0) return this.isRepeated ? AFTER_ANOTHER_BOOT : '';
    return (
      `\n\nWhile it booted, the app used replaced beans: ${uses.length > SUSPECTS_SHOWN ? '…, ' : ''}` +
      `${uses.slice(-SUSPECTS_SHOWN).join(', ')}. If it needs other answers from them, declare those in the ` +
      "initialiser of a @SpecBean, or replace the beans that ask too, or boot the real ones with swap: 'live'."
    );
  }

  /** Puts the app's own replacements in force, for the time of a spec. */
  enter(): Undo {
    const undo = [this.app.enter?.(), ...this.#replacing.map((pin) => this.replace(pin.bean, () => pin.handedOut))];
    this.instances.refresh();
    this.#errands.specFrom = errandsBegun();
    return () =>
      undo
        .splice(0)
        .toReversed()
        .forEach((step) => step?.());
  }

  /**
   * Whether the running code was started by an earlier spec or another app's boot, as their timers are, or by a
   * step that has timed out.
   * @param since the count of errands at a later time, up to which all but the boot's count as earlier.
   */
  isLeftOver(since = this.#errands.specFrom): boolean {
    const { bootFrom, bootTo } = this.#errands;
    const errand = errandNumber() ?? Infinity;
    return isAbandoned() || (errand <= since && (errand <= bootFrom || errand > bootTo));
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

  /** Whatever the app asks of a double passes here. */
  answer(bean: BeanSelector, question: Question, ask: () => unknown): unknown {
    this.#refuseInOtherApp(bean, question);
    this.countAnswer();
    if (question.kind === 'call' || question.kind === 'apply') this.swap?.countCall(bean);
    // What a double asks of another is asked again by itself when the first is.
    const recording = this.#asking++ === 0 && this.#recording && !this.isLeftOver() ? this.#recording : undefined;
    try {
      const result = recording ? recording.record(bean, question, ask) : ask();
      // A stub's own offspring has been told nothing, and answers alike in any test.
      if (describeMock(result)?.kind === 'mock') noteAsAnswer(result);
      return result;
    } finally {
      this.#asking--;
    }
  }

  countAnswer(): void {
    this.#answers++;
  }

  isInDouble(): boolean {
    return this.#asking > 0;
  }

  /** Notes what the doubles answer during work that builds beans. */
  async record(answers: Answers, work: () => Promise<void>): Promise<void> {
    this.#recording = answers;
    try {
      await work();
    } finally {
      this.#recording = undefined;
    }
  }

  /** Runs work that builds beans, under the time limit of a boot. */
  async build(work: () => Promise<unknown> | undefined): Promise<void> {
    const stop = this.builds.watch();
    try {
      await this.#timed('boot', work);
    } finally {
      stop();
    }
  }

  async close(): Promise<void> {
    if (this.closed) return;
    this.closed = true;
    await this.#closeApp();
  }

  #refuseInOtherApp(bean: BeanSelector, { kind }: Question): void {
    const swap = runningSwap();
    if (!swap || swap.context === this || swap.context.isLeftOver() || kind === 'member') return;
    throw swap.fail(
      swap.spec.error(
        `the double of ${beanName(bean)} from an earlier spec was used${callersPlace()}. ${OF_ANOTHER_APP}`,
      ),
    );
  }

  async #closeApp(): Promise<void> {
    if (!this.#app || this.definition.adapter.existing) return;
    try {
      await this.#timed('close', () => this.#entered(async () => this.app.close?.()));
    } finally {
      this.builds.subscriptions.end();
    }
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

  #timed(what: 'boot' | 'close', work: () => Promise<unknown> | undefined): Promise<void> {
    const timedOut = (limit: number): Error =>
      new SpecError(
        `It did not ${what} within ${limit} ms. Look for a factory or a lifecycle hook that never ends, ` +
          'replace its bean, or raise the option bootTimeout.',
      );
    return new Watchdog(this.definition.options.bootTimeout).run({ timedOut }, work);
  }

  #isStub(bean: BeanSelector): boolean {
    return !isNarrowed(bean) && this.definition.options.stubs.includes(bean.token);
  }

  #pin(bean: BeanSelector): Pin {
    const replacement = this.#booting && replacementOf(bean, this.#booting);
    const onUse = (used: Pin, exchanged: unknown[], member?: string): void => {
      this.countAnswer();
      if (!this.#booting) return;
      this.assumptions.used(used, exchanged);
      if (member && !this.failure) this.#usedInBoot.add(`${beanName(bean)}.${member}`);
    };
    const hidden = this.definition.adapter.lifecycleHooks ?? [];
    const onAsk = (question: Question, ask: () => unknown): unknown => this.answer(bean, question, ask);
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
      built: (instance) => this.instances.add(instance),
      provided: (instance, source) => {
        if (!source.isOld) refuseIfOutdated(this, instance);
        this.instances.add(instance, source);
      },
      building: (isScoped = false) => this.builds.begin(isScoped),
      outdated: (instance, how) => (this.#booting ? undefined : outdate(this, instance, how)),
      missing: (token, optional) => {
        const pin = this.#missing(token, optional);
        return pin && { value: pin.handedOut };
      },
      answersGiven: () => this.#answers,
      owns: (value) => this.pins.some((pin) => pin.handedOut === value),
    };
  }
}
