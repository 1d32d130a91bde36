import { registerLoader } from '@specbean/compiler';

registerLoader(new URL('loader-hooks.cjs', import.meta.url));
