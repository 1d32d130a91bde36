import type { ContextOptions } from 'specbean';
import { inversify } from 'specbean/inversify';
import { makeContainer } from './container.js';

export const context = (options: ContextOptions) => inversify(() => makeContainer(), options);
