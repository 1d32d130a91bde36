import { fileURLToPath } from 'node:url';
import { vitestPlugins, type VitestOptions, type VitestPlugin } from '@specbean/runners';

export type { VitestOptions };

/** Lets vitest run specs: `export default defineConfig({ plugins: [specbean()] })`. */
export function specbean(options: VitestOptions = {}): VitestPlugin[] {
  return vitestPlugins(fileURLToPath(new URL('.', import.meta.url)), options);
}
