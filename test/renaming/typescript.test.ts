import { describeRenaming, mocha } from './experiment.js';

const TYPESCRIPT = {
  library: 'typescript',
  supported: '7.1.2 for specbean, whichever version your project has for itself',
  // The cache would answer in TypeScript's place.
  env: { SPECBEAN_CACHE: 'off' },
};

/** In quotes a method's name is that of a request to the compiler's program, which is not copied. */
const method = (name) => new RegExp(`(?<!["\\w])${name}\\b`, 'g');

describeRenaming('a spec on a copy of TypeScript', {
  ...TYPESCRIPT,
  files: {
    'a.spec.ts': `import { Spec } from 'specbean';
      @Spec class SumSpec { adds() { expect: 1 + 1 === 2; } }`,
  },
  command: mocha('a.spec.ts'),
  passes: /1 passing/,
  renames: {
    'typescript/sync': /(?<="\.\/)sync(?=":)/g,
    'typescript/sync.TypeFlags.StringLike': 'StringLike',
    'typescript/ast.isCallExpression': 'isCallExpression',
    'typescript/fs.serverFS.useOS': method('useOS'),
    'API.createSnapshot': method('createSnapshot'),
    'Program.getJavaScriptEmit': method('getJavaScriptEmit'),
    'Node.typeArguments': method('typeArguments'),
    'Project.checker': method('checker'),
    'Checker.getAwaitedType': method('getAwaitedType'),
    'Type.isThisType': /(?<!data\.)\bisThisType\b/g,
    'Signature.hasRestParameter': 'hasRestParameter',
  },
});

describeRenaming('a stub that is the first to need a copy of TypeScript, in code that catches all errors', {
  ...TYPESCRIPT,
  files: {
    'clock.js': 'exports.Clock = class Clock { now() { return 1; } };',
    'clock.d.ts': 'export declare class Clock { now(): number }',
    'a.spec.js': `const { Stub, useMocks } = require('specbean');
      const { Clock } = require('./clock.js');
      useMocks();
      it('asks', () => { try { console.log('now', Stub(Clock).now()); } catch {} });`,
  },
  command: mocha('a.spec.js'),
  passes: /now 0\n[^]*1 passing/,
  renames: { 'Checker.getApparentType': method('getApparentType') },
});
