import { createRequire } from 'node:module';
import type { typeLookup, typeLookupIn } from '@specbean/compiler';
import { circusState } from './internals.js';

type TypeLookup = typeof typeLookup;

/**
 * The compiler cannot load in jest's sandbox, and would start anew for each file. So it is loaded outside, once.
 * @param script exports `typeLookupIn`.
 */
export function typeLookupOutside(script: string): TypeLookup {
  const { cache } = createRequire(script);
  let loaded: TypeLookup | undefined;
  const outside = (): TypeLookup => {
    const requireOutside = circusState().parentProcess.getBuiltinModule('node:module').createRequire(script);
    return (requireOutside(script) as { typeLookupIn: typeof typeLookupIn }).typeLookupIn(
      (file) => cache[file]?.exports,
    );
  };
  return {
    members: (query) => (loaded ??= outside()).members(query),
    classOf: (declaration) => (loaded ??= outside()).classOf(declaration),
    declares: (declaration, type) => (loaded ??= outside()).declares(declaration, type),
  };
}
