export { Failures, SpecError, allOf, checkMembers, unsupported, type AnyClass } from '@specbean/core';
export type { InjectionPoint } from '@specbean/mock';
export type { AdapterHost, App, BeanState, ContainerAdapter, Holder, Supply, Undo } from './adapter.js';
/** @internal */
export type { Source } from './adapter.js';
export { guardClass } from '@specbean/mock';
export { CONTAINER } from './autowire.js';
export { defineContext, type ContextDefinition, type ContextOptions } from './context/definition.js';
export { Autowired, Context, DirtiesContext, SpecBean, SpecSpy, StubBeans } from './decorators.js';
export type { AutowiredOptions, SpecBeanOptions } from './decorators.js';
export { Ledger } from './lazy/ledger.js';
export type { Built, Registry } from './lazy/registry.js';
export { checkFile, checkRelease, exactly, holding, isAtLeast, peerLibrary, probing, trying } from './peer-checks.js';
export { copiesOfPeer, holdPeer, isInstalled, loadPeer } from './peer.js';
export type { UseContextOptions } from './plain/options.js';
export { useContext, type Beans } from './plain/use-context.js';
export { ReplacementRules, type Rule } from './replacement-rules.js';
export {
  isBuiltBy,
  isNarrowed,
  isSameBean,
  isToken,
  tokenName,
  type BeanSelector,
  type Narrowing,
  type Token,
} from './token.js';
export { Children } from './lazy/children.js';
export { WeakList } from './weak-list.js';
