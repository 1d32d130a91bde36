export { load, resolve } from './loader/modules.js';
export { registerLoader } from './loader/register.js';
export type { Source } from './source-error.js';
export { type Transformed, transform } from './transform/transform.js';
export { typeLookup } from './types/lookup.js';
