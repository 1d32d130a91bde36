// Vitest and jest run this by its path, in a process of its own.
import { registerLoader } from '@specbean/compiler';
import { closeResults, openResults } from '@specbean/report';
import { serveGathering } from '@specbean/runners';

registerLoader(new URL('loader-hooks.cjs', import.meta.url));
void serveGathering({ open: openResults, close: closeResults });
