import Module from 'node:module';
import { hookRequire } from './commonjs.js';
import { planHooksThread } from './hooks-thread.js';
import { load, resolve } from './modules.js';

const INSTALLED = Symbol.for('specbean.loader');

/**
 * Makes `require` and `import` load TypeScript in this process.
 * @param hooksModule A module that exports `resolve` and `load`, for a Node that runs hooks only in a thread.
 */
export function registerLoader(hooksModule: URL): void {
  if (Reflect.has(globalThis, INSTALLED)) return;
  Object.defineProperty(globalThis, INSTALLED, { value: true });
  process.setSourceMapsEnabled(true);
  const { registerHooks } = Module as { registerHooks?: (hooks: object) => void };
  hookRequire(registerHooks !== undefined);
  if (registerHooks) registerHooks({ resolve, load });
  else
    planHooksThread(
      hooksModule,
      Object.values(Module.createRequire(hooksModule).cache).filter((each) => each !== undefined),
    );
}
