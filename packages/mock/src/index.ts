export { isPlain, printValue, requireDependency, standFor, type AnyClass } from '@specbean/conditions';
export {
  abandonErrand,
  errandNumber,
  errandsBegun,
  isAbandoned,
  refuseAbandoned,
  runErrand,
  type Errand,
} from './abandonment.js';
export { receive } from './answering.js';
export { attach, detach } from './attachment.js';
export { atLeast, atMost, type Cardinality } from './cardinality.js';
export { isBoundByDecorator, isClass } from './class-members.js';
export { isInteraction } from './chain.js';
export { Mock, Spy, Stub, createDouble, detached, spyOnPart } from './creation.js';
export { calls, on } from './declaration.js';
export {
  timeInLookUps,
  useTypeLookup,
  type InjectionPoint,
  type TypeDescription,
  type TypeLookup,
  type TypeQuery,
} from './declared-types.js';
export {
  divert,
  divertData,
  divertedAs,
  escapesDiversion,
  relayMethods,
  relayOf,
  whyNotDivertible,
  type DiversionOptions,
} from './diversion.js';
export { guardClass, guardClassOf, isWrapper, receiverOf, unwrapped } from './guard.js';
export { PatchError, ancestorsOf, isMethod, ownMember, tryToRead, type Method } from './members.js';
export {
  CALLS_REAL,
  countUse,
  declarationsFor,
  givesValue,
  namesMember,
  writtenTo,
  type Declaration,
  type Use,
} from './hindsight.js';
export {
  handle,
  handlerOf,
  isDiverted,
  route,
  watchCalls,
  type Access,
  type Handler,
  type Watcher,
} from './routing.js';
export { noteAsAnswer, type MockCall } from './double.js';
export { defaultValue } from './empty-values.js';
export { isFailedAssertion, isInteractionError } from './errors.js';
export type { MockOptions, SpyOptions } from './factory-types.js';
export { describeMock, isMock, nameMock, type MockDescription } from './inspection.js';
export { atOnePlace, callersPlace, isCalledByLibrary } from './site.js';
export { currentSession, openSession, type Review, type Session } from './session.js';
