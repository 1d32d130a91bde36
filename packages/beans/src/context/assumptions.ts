import { types } from 'node:util';
import { answersOf, type Replacement } from '../swap/replacement.js';
import { isSameBean, type BeanSelector } from '../token.js';
import { isData } from './outcome.js';
import type { Pin } from './pin.js';

type Assumption = (replacements: readonly Replacement[]) => boolean;

/** What a boot took from the spec that caused it. Another spec may share the app only if all of it holds there too. */
export class Assumptions {
  readonly #all: Assumption[] = [];
  readonly #used = new Set<Pin>();
  #spent = false;

  holdFor(replacements: readonly Replacement[]): boolean {
    return !this.#spent && this.#all.every((holds) => holds(replacements));
  }

  /** The app holds an object or an answer of one iteration, or that iteration's fake holds an object of the app. */
  get spent(): boolean {
    return this.#spent;
  }

  spend(): void {
    this.#spent = true;
  }

  replacedAre(beans: readonly BeanSelector[], counts: (replacement: Replacement) => boolean): void {
    this.#all.push((all) => {
      const others = all.filter(counts);
      return others.length === beans.length && beans.every((bean) => replacementOf(bean, others));
    });
  }

  replaced(bean: BeanSelector, expected: boolean): void {
    this.#all.push((others) => (replacementOf(bean, others) !== undefined) === expected);
  }

  pinned(pin: Pin): void {
    this.#all.push((others) => pin.fits(replacementOf(pin.bean, others)));
  }

  used(pin: Pin, exchanged: unknown[]): void {
    const { replacement } = pin;
    const answers = replacement ? answersOf(replacement) : 'stub';
    if (!this.#used.has(pin)) {
      this.#used.add(pin);
      this.#all.push((others) => {
        const other = replacementOf(pin.bean, others);
        return (other ? answersOf(other) : 'stub') === answers;
      });
    }
    if (typeof answers !== 'string' && !replacement?.field?.shared)
      exchanged.forEach((value) => this.#exchanged(value));
  }

  #exchanged(value: unknown): void {
    if (types.isPromise(value)) void value.then((result) => this.#exchanged(result), noop);
    else if (!isData(value)) this.#spent = true;
  }
}

export function replacementOf(bean: BeanSelector, replacements: readonly Replacement[]): Replacement | undefined {
  return replacements.find((each) => isSameBean(each.bean, bean));
}

function noop(): void {}
