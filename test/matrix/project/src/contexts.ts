import type { ContextDefinition } from 'specbean';
import { inversify } from 'specbean/inversify';
import { nest } from 'specbean/nest';
import { tsyringe } from 'specbean/tsyringe';
import { Checkout, Gateway, Prices, Shop } from './shop.js';
import { Container } from 'inversify';
import { container as root, type DependencyContainer } from 'tsyringe';

function bindings(): Container {
  const container = new Container({ defaultScope: 'Singleton' });
  container.bind(Gateway).toSelf();
  container.bind(Prices).toSelf();
  container.bind(Checkout).toSelf();
  container.onDeactivation(Checkout, (checkout) => checkout.dispose());
  return container;
}

function registrations(): DependencyContainer {
  const container = root.createChildContainer();
  return container.registerSingleton(Gateway).registerSingleton(Prices).registerSingleton(Checkout);
}

export const CONTEXTS: ContextDefinition[] = (['boot', 'live'] as const).flatMap((swap) => [
  nest(Shop, { swap, platform: 'none' }),
  inversify(bindings, { swap }),
  tsyringe(registrations, { swap }),
]);
