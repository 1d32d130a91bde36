import 'reflect-metadata';
import { container as parent } from 'tsyringe';
import { BEANS } from './beans.js';

export function makeContainer(beans = BEANS) {
  const container = parent.createChildContainer();
  for (const bean of beans) container.registerSingleton(bean);
  return container;
}
