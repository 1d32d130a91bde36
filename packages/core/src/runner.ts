import { visitGlobally } from './config/global-extensions.js';
import { select } from './config/selection.js';
import { Failures } from './failures.js';
import { testsOf, type Test } from './lifecycle/tests.js';
import { inRunOrder } from './log/history.js';
import { watchAttempts } from './log/recording.js';
import { buildSpec } from './model/build.js';
import { appliedTo, declarationsAt } from './model/declarations.js';
import { isStandardCall, unwrapClass } from './model/directive.js';
import type { AnyClass } from './model/nodes.js';
import type { SpecNode } from './model/spec.js';
import { SpecError, captureSite, errorAt, type Site } from './model/spec-error.js';
import { settingsFor } from './settings.js';

/** Declares a spec's tests to a test runner. */
export type Runner = (spec: RegisteredSpec) => void;

export interface RegisteredSpec {
  readonly model: SpecNode;
  /** In running order. */
  readonly tests: readonly Test[];
  /** It failed when it last ran, and failures are to run first. */
  readonly runsFirst: boolean;
  /** Throws if the spec cannot run as it is written. */
  check(this: void): void;
}

interface SpecDecorator {
  (type: AnyClass, context?: ClassDecoratorContext): void;
  (): (type: AnyClass, context?: ClassDecoratorContext) => void;
}

let runner: Runner | undefined;

/** Registers a class with the test runner. It must be the topmost decorator. */
export const Spec = function Spec(...args: unknown[]): unknown {
  const site = captureSite(Spec);
  if (args.length === 0) return Spec;
  const [type] = args;
  const standard = isStandardCall(args);
  if (typeof type !== 'function' || !type.prototype || (standard ? args[1].kind !== 'class' : args.length > 1)) {
    throw errorAt(site, '@Spec takes no arguments and stands on a class. Write: @Spec class NameSpec { … }');
  }
  const spec = unwrapClass(type);
  const decoratorsBelow = classDecoratorCount(spec);
  // Standard decorators run before the class is complete.
  if (standard) args[1].addInitializer(() => register(spec, site, decoratorsBelow));
  else register(spec, site, decoratorsBelow);
  return spec;
} as SpecDecorator;

export function useRunner(binding: Runner): void {
  runner = binding;
}

function register(type: AnyClass, site: Site, decoratorsBelow: number): void {
  if (!runner) throw new SpecError(`${type.name}: no test runner is bound. Import @Spec from 'specbean'.`);
  const model = buildSpec(type, site);
  const settings = settingsFor(model);
  visitGlobally(model, settings.extensions);
  select(model, settings);
  watchAttempts(model);
  let isSound = false;
  const check = (): void => {
    if (isSound) return;
    const failures = new Failures();
    if (classDecoratorCount(type) > decoratorsBelow) {
      failures.add(model.error('@Spec is not the topmost decorator. Move it above the others.'));
    }
    for (const problem of model.problems) failures.add(problem);
    failures.throwIfAny();
    // A test asks only once all decorators have been applied.
    isSound = tests.length > 0;
  };
  const tests = testsOf(model);
  // A @Tag above @Spec comes too late for the filter, which has left no test to say so.
  if (tests.length === 0) declarationsAt(type.prototype as object).onDecorator = check;
  runner({ model, ...inRunOrder(model, tests), check });
}

function classDecoratorCount(type: AnyClass): number {
  return appliedTo(type).filter(({ target }) => target === 'class').length;
}
