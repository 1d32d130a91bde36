// The set-up file of the vitest plugin loads this by its path, before each test file.
import { typeLookupIn } from '@specbean/compiler';
import { useTypeLookup } from '@specbean/mock';
import { exportsOf, setUpFile, strictLookup } from '@specbean/runners';

useTypeLookup(strictLookup(typeLookupIn(exportsOf)));

export { setUpFile };
