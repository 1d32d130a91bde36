export * from './blocks/index.js';
export * from './data/index.js';
export { Failures, Skip, asError } from './failures.js';
export type { Interceptor, Invocation } from './lifecycle/invocation.js';
export { SpecRun } from './lifecycle/spec-run.js';
export type { Test } from './lifecycle/tests.js';
export { Watchdog } from './lifecycle/watchdog.js';
export type { DirectiveDefinition } from './model/declarations.js';
export { defineDirective, type Decorator, type Directive } from './model/directive.js';
export { Feature, Shared } from './model/markers.js';
export type {
  About,
  AboutSpec,
  AnyClass,
  BlockModel,
  FeatureModel,
  FieldModel,
  FixtureModel,
  InterceptionPoint,
  IterationModel,
  ModelNode,
  SpecModel,
} from './model/nodes.js';
export { SpecError } from './model/spec-error.js';
export { Spec, endRun, onRunEnd, useRunner, type RegisteredSpec, type Runner } from './runner.js';
export { installRuntime, type Runtime } from './runtime.js';
