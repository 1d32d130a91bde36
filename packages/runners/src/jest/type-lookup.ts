import { createRequire } from 'node:module';
import { circusState } from './internals.js';

/** Not the compiler's own type, whose declarations import ES modules that a user's TypeScript 5 cannot require. */
type TypeLookup = Record<'members' | 'classOf' | 'declares', (...args: never[]) => unknown>;

/**
 * The compiler cannot load in jest's sandbox, and would start anew for each file. So it is loaded outside, once.
 * @param script exports `typeLookupIn`.
 */
export function typeLookupOutside<Lookup extends TypeLookup>(script: string): Lookup {
  const { cache } = createRequire(script);
  let loaded: TypeLookup | undefined;
  const outside = (): TypeLookup => {
    const requireOutside = circusState().parentProcess.getBuiltinModule('node:module').createRequire(script);
    const compiler = requireOutside(script) as { typeLookupIn(exportsOf: (file: string) => unknown): TypeLookup };
    return compiler.typeLookupIn((file) => cache[file]?.exports);
  };
  const lookup: TypeLookup = {
    members: (...args) => (loaded ??= outside()).members(...args),
    classOf: (...args) => (loaded ??= outside()).classOf(...args),
    declares: (...args) => (loaded ??= outside()).declares(...args),
  };
  return lookup as Lookup;
}
