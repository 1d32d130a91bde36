import { SpecError, defineContext, holdPeer, type ContextDefinition, type ContextOptions } from '@specbean/beans';
import { InversifyApp } from './app.js';
import { internalsOf, watching } from './early.js';
import { checkInversify } from './support.js';

/**
 * A `Container` of any major. It is not imported: inversify 6 and 7 declare the class twice, for `import` and for
 * `require`, and the one is not assignable to the other.
 */
interface Container {
  bind(token: never): unknown;
  isBound(token: never): boolean;
}

/**
 * An inversify app for `@Context`. A function, sync or async, makes the bindings and returns the container; specbean
 * calls it for each boot. A container that already exists is always swapped live, and never closed.
 */
export function inversify(
  source: Container | (() => Container | Promise<Container>),
  options?: ContextOptions,
): ContextDefinition {
  const existing = typeof source !== 'function';
  if (existing) checkContainer(source, 'inversify() takes a Container, or a function that returns one.');
  holdPeer('inversify');
  return defineContext(
    {
      name: `inversify(${existing ? 'container' : source.name || '() => container'})`,
      identity: ['inversify', source],
      existing,
      hasChildren: true,
      narrowsBy: ['name', 'tag'],
      async open(host) {
        await checkInversify();
        const [container, early] = existing ? [source] : await watching<unknown>(host, source);
        checkContainer(container, 'Its function did not return a Container. End it with: return container;');
        return new InversifyApp(container, internalsOf(container), host, existing, early);
      },
    },
    options,
  );
}

function checkContainer(value: unknown, message: string): asserts value is object {
  if (typeof (value as Partial<Container> | undefined)?.isBound !== 'function') throw new SpecError(message);
}
