import { registerLoader, typeLookup } from '@specbean/compiler';
import { useTypeLookup } from '@specbean/mock';

registerLoader(new URL('loader-hooks.cjs', import.meta.url));
useTypeLookup(typeLookup);
