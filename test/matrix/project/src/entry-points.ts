// Only compiled, so that tsc checks the declarations of the entry points that no spec imports.
import type { TransformerOptions } from 'specbean/jest';
import 'specbean/node-test';
import 'specbean/register';
import { specbean } from 'specbean/vitest';
import { Mock, calls } from 'specbean';
import { nest } from 'specbean/nest';
import { inversify } from 'specbean/inversify';
import { tsyringe } from 'specbean/tsyringe';
import { Gateway, Shop } from './shop.js';

export const wrapping: TransformerOptions = { wrap: 'ts-jest' };
export const plugins = specbean({ compile: false });

// Types that failed to resolve would be `any`, and let these pass.
// @ts-expect-error
calls(1, Mock(Gateway)).charge('much');
// @ts-expect-error
nest(Shop, { configure: (app) => app.noSuchMethod() });
// @ts-expect-error
inversify(() => ({}));
// @ts-expect-error
tsyringe(() => ({}));
