import { registerLoader, typeLookup } from '@specbean/compiler';
import { useLogWriter } from '@specbean/core';
import { useTypeLookup } from '@specbean/mock';
import { closeResults, openResults, storeResults, updateResults } from '@specbean/report';
import { setUpNodeTest, strictLookup } from '@specbean/runners';

registerLoader(new URL('loader-hooks.cjs', import.meta.url));
useTypeLookup(strictLookup(typeLookup));
useLogWriter(storeResults);
setUpNodeTest({ open: openResults, update: updateResults, close: closeResults });
