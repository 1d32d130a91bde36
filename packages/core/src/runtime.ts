import { atOnePlace } from '@specbean/mock';
import { blockRuntime } from './blocks/index.js';
import { watchField } from './lifecycle/early-reads.js';
import { bindShared } from './lifecycle/shared-fields.js';
import { refuseInheritedFeatures } from './model/checks.js';
import { declareFeature, declareFieldClass } from './model/declarations.js';

const runtime = {
  ...blockRuntime,
  atOnePlace,
  bindShared,
  declareFeature,
  declareFieldClass,
  refuseInheritedFeatures,
  watchField,
};

/** What transformed code calls. */
export type Runtime = typeof runtime;

/** Transformed code finds the runtime on a global, so that it needs no import and no public export. */
export function installRuntime(): void {
  Object.defineProperty(globalThis, Symbol.for('specbean.runtime'), { value: runtime, configurable: true });
}
