import { Container } from 'inversify';
import { BEANS } from './beans.js';

export function makeContainer(beans = BEANS) {
  const container = new Container({ defaultScope: 'Singleton' });
  for (const bean of beans) container.bind(bean).toSelf();
  return container;
}
