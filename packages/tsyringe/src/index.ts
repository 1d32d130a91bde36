import { SpecError, defineContext, type ContextDefinition, type ContextOptions } from '@specbean/beans';
import type { DependencyContainer } from 'tsyringe';
import { TsyringeApp } from './app.js';
import { watching } from './early.js';
import { globalContainer, holdTsyringe, type Container } from './internals.js';
import { register } from './reboot.js';
import { checkTsyringe } from './support.js';

/**
 * A tsyringe app for `@Context`. A function, sync or async, makes the registrations and returns the container;
 * specbean calls it for each boot. A container that already exists (the global one, if none is given) is always
 * swapped live, and never disposed.
 */
export function tsyringe(
  source?: DependencyContainer | (() => DependencyContainer | Promise<DependencyContainer>),
  options?: ContextOptions,
): ContextDefinition {
  const existing = typeof source !== 'function';
  if (existing && source !== undefined) {
    checkContainer(source, 'tsyringe() takes a container, a function that returns one, or nothing for the global one.');
  }
  holdTsyringe();
  return defineContext(
    {
      name: `tsyringe(${existing ? (source ? 'container' : '') : source.name || '() => container'})`,
      identity: ['tsyringe', source],
      existing,
      hasChildren: true,
      async open(host) {
        checkTsyringe();
        const [container, early] = existing
          ? [source ?? globalContainer()]
          : await watching(host, () => register(source));
        checkContainer(container, 'Its function did not return a container. End it with: return container;');
        return new TsyringeApp(container, host, existing, early);
      },
    },
    options,
  );
}

function checkContainer(value: unknown, message: string): asserts value is Container {
  if (typeof (value as Partial<DependencyContainer> | undefined)?.createChildContainer !== 'function')
    throw new SpecError(message);
}
