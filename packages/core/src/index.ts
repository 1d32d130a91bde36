export { isOfBuiltIn } from '@specbean/conditions';
export * from './blocks/index.js';
export { defineConfig, type Config, type GlobalExtension } from './config/config.js';
export { findConfigFile, isEsModule } from './config/file.js';
export { emptySelectionError } from './config/selection.js';
export { askForFullTraces } from './config/traces.js';
export * from './data/index.js';
export { Failures, Skip, asError } from './failures.js';
export type { Interceptor, Invocation } from './lifecycle/invocation.js';
export { SpecRun } from './lifecycle/spec-run.js';
export type { Test } from './lifecycle/tests.js';
export { Watchdog, now } from './lifecycle/watchdog.js';
export type * from './log/format.js';
export { failedFilesFirst, openHistory, updateHistory } from './log/history.js';
export { emptyRunLog, isRecorded, noteBean, noteBoot, noteError, noteFailure, takeRunLog } from './log/recording.js';
export { readStored, writeAtomically } from './log/storage.js';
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
export { SpecError, captureSite, errorAt } from './model/spec-error.js';
export { declareGroup, useGroupBinding, type GroupField, type TestGroup } from './plain/group.js';
export { useMocks } from './plain/use-mocks.js';
export { PlainTest, type Verdict } from './plain/plain-test.js';
export { abandonRun, endFile, endRun, onRunEnd, useLogWriter } from './run-end.js';
export { Spec, useRunner, type RegisteredSpec, type Runner } from './runner.js';
export { installRuntime, type Runtime } from './runtime.js';
export { loadSettings, settings } from './settings.js';
export { awaited, perform, type Steps } from './steps.js';
export { shape, type Shape } from './shape.js';
export * from './support.js';
export { useTransformAdvice } from './transform-advice.js';
