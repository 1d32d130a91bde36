// What differs between the majors of a container, for tests that run on each of them (see test/matrix).
import { readFileSync } from 'node:fs';
import * as Inversify from 'inversify';

function isBelow(name: string, major: number, minor = 0): boolean {
  const { version } = JSON.parse(readFileSync(`node_modules/${name}/package.json`, 'utf8'));
  const installed = version.split('.').map(Number);
  return installed[0] < major || (installed[0] === major && installed[1] < minor);
}

const nest10 = isBelow('@nestjs/core', 11);
export const EVERY_PATH = nest10 ? '*' : '{*path}';
export const portOf = (microservice) => (nest10 ? microservice.server.server : microservice.unwrap()).address().port;

export const inversify6 = isBelow('inversify', 7);
export const whenNamed = (binding, name) => binding[inversify6 ? 'whenTargetNamed' : 'whenNamed'](name);
export const whenTagged = (binding, ...tag) => binding[inversify6 ? 'whenTargetTagged' : 'whenTagged'](...tag);
export const whenParentIs = (binding, type) => binding[inversify6 ? 'whenInjectedInto' : 'whenParentIs'](type);
export const childOf = (parent): any => (inversify6 ? parent.createChild() : new Inversify.Container({ parent }));
export const resolverIn = (context) => (inversify6 ? context.container : context);
export const inheritInjections = (type) => inversify6 || Inversify.injectFromBase({ extendProperties: true })(type);
export const AUTOBIND = { [inversify6 ? 'autoBindInjectable' : 'autobind']: true };

/** Each binding of an inversify container, with its state. */
export function bindingsOf(container): unknown[] {
  if (inversify6) {
    const bindings = [...container._bindingDictionary.getMap().values()].flat();
    return bindings.flatMap((binding) => [binding, binding.type, binding.scope, binding.cache]);
  }
  let services;
  container.register(
    class {
      [Symbol.for('@inversifyjs/plugin/isPlugin')] = true;
      constructor(_container, context) {
        services = context;
      }
      load() {}
    },
  );
  const { bindingService } = services;
  return [...bindingService.getBoundServices()]
    .flatMap((token) => [...bindingService.get(token)])
    .flatMap((binding) => [binding.id < 0 ? 'stand-in' : binding, binding.type, binding.scope, binding.cache?.value]);
}

export const tsyringeHasOptionals = !isBelow('tsyringe', 4, 9);
