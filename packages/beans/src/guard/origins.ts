import type { Source } from '../adapter.js';

/** Which app built an object, and as what. It keeps no app alive. */
export interface Origin extends Pick<Source, 'token' | 'isConstructed'> {
  /** Equal for the objects of one boot. */
  readonly boot: symbol;
  /** The container of an app that is the user's own. */
  readonly ownContainer: unknown;
}

/** An object that several apps provide has the origin of the latest. */
export const origins = new WeakMap<object, Origin>();
