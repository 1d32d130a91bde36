import type { ContextOptions } from 'specbean';
import { tsyringe } from 'specbean/tsyringe';
import { makeContainer } from './container.js';

export const context = (options: ContextOptions) => tsyringe(() => makeContainer(), options);
