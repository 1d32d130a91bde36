import type { Supply, Undo } from './adapter.js';
import type { BeanSelector } from './token.js';

export interface Rule {
  readonly bean: BeanSelector;
  readonly supply: Supply;
}

/** The replacements in force in one app. Where two apply, the later one wins. */
export class ReplacementRules {
  #rules: readonly Rule[] = [];

  add(bean: BeanSelector, supply: Supply): Undo {
    const rule = { bean, supply };
    this.#rules = [...this.#rules, rule];
    return () => {
      this.#rules = this.#rules.filter((each) => each !== rule);
    };
  }

  find(applies: (bean: BeanSelector) => boolean): Rule | undefined {
    return this.#rules.findLast(({ bean }) => applies(bean));
  }

  filter(applies: (bean: BeanSelector) => boolean): Rule[] {
    return this.#rules.filter(({ bean }) => applies(bean));
  }
}
