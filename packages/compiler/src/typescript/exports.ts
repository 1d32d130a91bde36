// TypeScript calls its API unstable, so even a patch release may change it. These are the exports that are relied on.
import { fileURLToPath } from 'node:url';
import { allOf, checkMembers, unsupported, versionSeenFrom, type Library, type Members } from '@specbean/core/support';

export const TYPESCRIPT: Library = {
  name: 'typescript',
  supported: '7.1.2 for specbean, whichever version your project has for itself',
  version: () => versionSeenFrom(fileURLToPath(import.meta.url), 'typescript'),
};

/** Loads one of TypeScript's modules, and checks what it exports. */
export function loadChecked(name: string, load: (name: string) => unknown): unknown {
  let exports: unknown;
  try {
    exports = load(name);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const isMissing = code === 'ERR_PACKAGE_PATH_NOT_EXPORTED' || message.startsWith(`Cannot find module '${name}'`);
    throw isMissing ? unsupported(TYPESCRIPT, name) : error;
  }
  checkMembers(TYPESCRIPT, name, exports, exportsOf(name));
  return exports;
}

function exportsOf(name: string): Members {
  if (name === 'typescript/fs') return allOf('symbol', ['serverFS.useOS', 'serverFS.error']);
  if (name === 'typescript/ast') {
    return allOf('function', [
      'getNameOfDeclaration',
      'isCallExpression',
      'isClassDeclaration',
      'isClassExpression',
      'isComputedPropertyName',
      'isFunctionLikeDeclaration',
      'isParameterDeclaration',
    ]);
  }
  return {
    API: 'function',
    ...enumOf('ModuleKind', ['CommonJS', 'ESNext', 'None']),
    ...enumOf('ScriptTarget', ['ES2023']),
    ...enumOf('ElementFlags', ['Required']),
    ...enumOf('SymbolFlags', ['Alias', 'Class', 'EnumMember', 'Interface', 'Type']),
    ...enumOf('TypeFlags', [
      'AnyOrUnknown',
      'BigIntLike',
      'Boolean',
      'BooleanLike',
      'EnumLike',
      'ESSymbolLike',
      'Instantiable',
      'Intersection',
      'Never',
      'Null',
      'NumberLike',
      'StringLike',
      'Unknown',
      'VoidLike',
    ]),
  };
}

function enumOf(name: string, members: string[]): Members {
  return allOf(
    'number',
    members.map((member) => `${name}.${member}`),
  );
}
