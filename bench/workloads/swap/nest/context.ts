import type { ContextOptions } from 'specbean';
import { nest } from 'specbean/nest';
import { BEANS } from './beans.js';

export const context = (options: ContextOptions) => nest({ providers: BEANS }, options);
