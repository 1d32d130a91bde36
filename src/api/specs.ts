export { Feature, Shared, Spec, defineDirective, onRunEnd } from '@specbean/core';
export type {
  About,
  AboutSpec,
  BlockModel,
  Decorator,
  Directive,
  DirectiveDefinition,
  FeatureModel,
  FieldModel,
  FixtureModel,
  InterceptionPoint,
  Interceptor,
  Invocation,
  IterationModel,
  SpecModel,
} from '@specbean/core';
export * from './extensions.js';
