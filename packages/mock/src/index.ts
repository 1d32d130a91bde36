export { standFor, type AnyClass } from '@specbean/conditions';
export { abandonErrand, isAbandoned, refuseAbandoned, runErrand, type Errand } from './abandonment.js';
export { receive } from './answering.js';
export { attach, detach } from './attachment.js';
export { atLeast, atMost, type Cardinality } from './cardinality.js';
export { isInteraction } from './chain.js';
export { Mock, Spy, Stub, createDouble, detached } from './creation.js';
export { calls, on } from './declaration.js';
export {
  timeInLookUps,
  useTypeLookup,
  type InjectionPoint,
  type TypeDescription,
  type TypeLookup,
  type TypeQuery,
} from './declared-types.js';
export { divert, escapesDiversion, isDiverted, relayMethods, whyNotDivertible, type Access } from './diversion.js';
export type { MockCall } from './double.js';
export { defaultValue } from './empty-values.js';
export { isFailedAssertion, isInteractionError } from './errors.js';
export type { MockOptions, SpyOptions } from './factory-types.js';
export { describeMock, isMock, nameMock, type MockDescription } from './inspection.js';
export { atOnePlace } from './site.js';
export { Rehearsal } from './rehearsal.js';
export { currentSession, openSession, type Session } from './session.js';
