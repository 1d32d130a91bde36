// The build puts this ahead of all else in the entry points that load TypeScript.
import { cacheOwnBytecode } from '@specbean/compiler/bytecode';

cacheOwnBytecode();
