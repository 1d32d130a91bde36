import { registerLoader, typeLookup } from '@specbean/compiler';
import { useTypeLookup } from '@specbean/mock';
import { closeResults, openResults } from '@specbean/report';
import { setUpNodeTest } from '@specbean/runners';

registerLoader(new URL('loader-hooks.cjs', import.meta.url));
useTypeLookup(typeLookup);
setUpNodeTest({ open: openResults, close: closeResults });
