import { defineDirective, type AnyClass, type Directive, type FeatureModel, type Invocation } from '@specbean/core';
import { ArgumentCheck, ERROR_CLASSES, FUNCTION, TEXT } from './arguments.js';
import { isAnyOf, isExcusable } from './failures.js';
import { perRun } from './per-run.js';
import { StagedCondition, type Predicate } from './precondition.js';

export interface PendingFeatureOptions {
  readonly reason?: string;
  /** The errors that count as pending beside failed assertions and timeouts. By default, all. */
  readonly exceptions?: readonly AnyClass<Error>[];
}

type Args = [reasonOrOptions?: string | PendingFeatureOptions];

interface Mark extends PendingFeatureOptions {
  readonly name: string;
  readonly condition?: StagedCondition;
}

/** What the rows of a feature have shown so far. */
interface Rows {
  pending?: Mark;
  passed?: Mark;
  readonly failed: Set<number>;
}

const marksByFeature = new WeakMap<FeatureModel, Mark[]>();

/** Runs a feature that is not finished: its failure is reported as a skip, and passing is a failure. */
export const PendingFeature: Directive<Args> = defineDirective<Args>({
  name: 'PendingFeature',
  visitFeature(feature, ...args) {
    addMark(feature, { ...readOptions(feature, 'PendingFeature', args), name: 'PendingFeature' });
  },
});

/** `@PendingFeature` where the condition holds. If it reads the row or the instance, each row is judged alone. */
export const PendingFeatureIf: Directive<[condition: Predicate, ...rest: Args]> = defineDirective<[Predicate, ...Args]>(
  {
    name: 'PendingFeatureIf',
    visitFeature(feature, predicate, ...args) {
      const name = 'PendingFeatureIf';
      new ArgumentCheck(feature, name).positional([predicate], FUNCTION);
      const options = readOptions(feature, name, args);
      if (feature.isSkipped || feature.spec.isSkipped) return;
      const condition = new StagedCondition(feature, name, predicate);
      const verdict = condition.atLoad();
      if (verdict !== false) addMark(feature, { ...options, name, condition: verdict ? undefined : condition });
    },
  },
);

function readOptions(feature: FeatureModel, name: string, [given, ...more]: Args): PendingFeatureOptions {
  const options = typeof given === 'string' ? { reason: given } : given;
  const known = { reason: TEXT, exceptions: ERROR_CLASSES };
  new ArgumentCheck(feature, name).options<PendingFeatureOptions>([options, ...more], [], known);
  return options ?? {};
}

function addMark(feature: FeatureModel, mark: Mark): void {
  const known = marksByFeature.get(feature);
  if (known) return void known.push(mark);
  const marks = [mark];
  marksByFeature.set(feature, marks);
  const rowsOf = perRun((): Rows => ({ failed: new Set() }));
  feature.intercept('featureMethod', (invocation) => judgeIteration(invocation, feature, marks, rowsOf(invocation)));
  if (!feature.hasData) return;
  feature.intercept('iteration', (invocation) => {
    const { failed } = rowsOf(invocation);
    const index = invocation.iteration?.index ?? 0;
    invocation.defer(() => (invocation.failed ? failed.add(index) : failed.delete(index)));
    return invocation.proceed();
  });
  feature.intercept('feature', async (invocation) => {
    await invocation.proceed();
    const { pending, passed, failed } = rowsOf(invocation);
    if (pending && feature.isRolledUp) invocation.skip(reasonOf(pending));
    if (passed && !pending && failed.size === 0) throw passesUnexpectedly(feature, passed, 'every row that ran passes');
  });
}

async function judgeIteration(invocation: Invocation, feature: FeatureModel, all: Mark[], rows: Rows): Promise<void> {
  const marks: Mark[] = [];
  for (const mark of all) if (!mark.condition || (await mark.condition.at(invocation))) marks.push(mark);
  try {
    await invocation.proceed();
  } catch (error) {
    const mark = marks.find((each) => expects(each, invocation, error));
    if (!mark) throw error;
    rows.pending = mark;
    invocation.skip(reasonOf(mark));
  }
  const alone = marks.find(({ condition }) => !feature.hasData || condition?.isPerIteration);
  if (alone) throw passesUnexpectedly(feature, alone, feature.hasData ? 'this row passes' : 'it passes');
  rows.passed ??= marks[0];
}

function expects({ exceptions }: Mark, invocation: Invocation, error: unknown): boolean {
  if (invocation.kindOf(error) === 'exception') return !exceptions || isAnyOf(error, exceptions);
  return isExcusable(invocation, error);
}

function reasonOf({ reason }: Mark): string {
  return reason ? `Pending: ${reason}` : 'Pending.';
}

function passesUnexpectedly(feature: FeatureModel, { name, condition }: Mark, what: string): Error {
  const mend = condition ? 'Remove the decorator, or narrow its condition.' : 'Remove the decorator.';
  return feature.error(`it is marked with @${name}, but ${what}. ${mend}`);
}
