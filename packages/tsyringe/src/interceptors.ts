import { interceptorsOf, type Container, type Interceptor } from './internals.js';
import type { Token } from '@specbean/beans';

interface UsedUp {
  readonly container: Container;
  readonly token: Token;
  /** Those before the resolution, and those after it. */
  readonly interceptors: Interceptor[][];
  readonly isVoid: () => boolean;
}

/** An interceptor with `frequency: 'Once'` is owed to the real bean, also after it has run for a double. */
export class OneTimeInterceptors {
  #usedUp: UsedUp[] = [];

  /** @param onUsedUp gives a function that is asked later, whether what this resolution gave is gone. */
  during<T>(container: Container, token: Token, resolve: () => T, onUsedUp: (result: T) => () => boolean): T {
    const before = interceptorsOf(container).map((each) => each.get(token) ?? []);
    const interceptors = before.map((list) => list.filter(({ options }) => options.frequency === 'Once'));
    const result = resolve();
    if (interceptors.flat().length > 0) this.#usedUp.push({ container, token, interceptors, isVoid: onUsedUp(result) });
    return result;
  }

  giveBack(): void {
    const due = this.#usedUp.filter(({ isVoid }) => isVoid());
    this.#usedUp = this.#usedUp.filter((each) => !due.includes(each));
    for (const { container, token, interceptors } of due) {
      for (const [index, registry] of interceptorsOf(container).entries()) {
        registry.set(token, [...new Set([...interceptors[index]!, ...(registry.get(token) ?? [])])]);
      }
    }
  }
}
