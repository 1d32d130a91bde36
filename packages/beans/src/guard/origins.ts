import type { Source } from '../adapter.js';

/** Which app built an object, and as what. It keeps no app alive that specbean booted. */
export interface Origin extends Pick<Source, 'token' | 'isConstructed'> {
  /** Equal for the objects of one boot. */
  readonly boot: symbol;
  /** For an app of the user's own, which lasts anyway, and may serve several definitions. */
  readonly own: { readonly container: unknown; readonly source: Source } | undefined;
}

/** An object that several apps provide has the origin of the latest. */
export const origins = new WeakMap<object, Origin>();
