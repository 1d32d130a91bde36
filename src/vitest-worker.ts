// The set-up file of the vitest plugin loads this by its path, before each test file.
import { typeLookupIn } from '@specbean/compiler';
import { useTypeLookup } from '@specbean/mock';
import { exportsOf, setUpFile } from '@specbean/runners';

useTypeLookup(typeLookupIn(exportsOf));

export { setUpFile };
