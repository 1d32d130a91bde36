import { performance } from 'node:perf_hooks';
import { relative, sep } from 'node:path';
import { combineErrors } from '../failures.js';
import type { Test } from '../lifecycle/tests.js';
import { now } from '../lifecycle/watchdog.js';
import type { FeatureModel, SpecModel } from '../model/nodes.js';
import { settings } from '../settings.js';
import { fileOf } from '../stack-traces.js';
import { loggedAbout } from './about.js';
import { loggedError } from './errors.js';
import { FeatureRecord } from './feature-record.js';
import type { BeanNote, BootNote, LoggedSpec, RunLog } from './format.js';
import { Tally, rounded, sumOf } from './tally.js';

interface Recording {
  readonly start: string;
  /** For each spec that has begun, the outcome of its teardown. */
  readonly specs: Map<SpecModel, Tally>;
  readonly features: Map<FeatureModel, FeatureRecord>;
  readonly boots: Map<BootNote, Set<SpecModel>>;
  readonly errors: Set<unknown>;
}

// Taken now, before a spec can install fake timers.
const RealDate = Date;
const { timeOrigin } = performance;

const beans = new WeakMap<SpecModel, Map<string, BeanNote>>();
let recording: Recording | undefined;

/** Whether anything is made of the results. Only then are notes to be given. */
export function isRecorded(): boolean {
  const { report, historyFile } = settings();
  return (report.log ?? report.page ?? historyFile) !== undefined;
}

/** Tells the report of a bean that the spec replaces or spies on. The same note may be given again and again. */
export function noteBean(spec: SpecModel, { name, role, field }: BeanNote): void {
  const notes = beans.get(spec) ?? new Map<string, BeanNote>();
  beans.set(spec, notes.set(`${role} ${name} ${field}`, { name, role, field }));
}

/** Tells the report that the spec uses a booted app. The first spec that gives this very object caused the boot. */
export function noteBoot(spec: SpecModel, boot: BootNote): void {
  const { boots } = begun();
  boots.set(boot, (boots.get(boot) ?? new Set<SpecModel>()).add(spec));
}

/** Counts the attempts of each feature. Call it after all else has added its interceptors. */
export function watchAttempts(spec: SpecModel): void {
  for (const feature of isRecorded() ? spec.features : []) {
    for (const point of ['iteration', 'featureMethod'] as const) {
      feature.intercept(point, (invocation) => {
        const proceed = (): Promise<void> => invocation.proceed();
        return recording?.features.get(feature)?.running?.watch(point, proceed) ?? proceed();
      });
    }
  }
}

/** Puts the feature into the log of this run, if one is kept. */
export function recordOf(feature: FeatureModel): FeatureRecord | undefined {
  if (!recording && !isRecorded()) return undefined;
  const { specs, features } = begun();
  if (!specs.has(feature.spec)) specs.set(feature.spec, new Tally());
  if (!features.has(feature)) features.set(feature, new FeatureRecord(feature));
  return features.get(feature);
}

/**
 * Tells the log that the runner has failed a test. It may know more than the spec does: of a snapshot that differs, or
 * of a hook that failed after the test, or kept it from running.
 */
export function noteFailure(test: Test, errors: readonly unknown[]): void {
  const error = combineErrors(errors.map((each) => ({ error: each })));
  recordOf(test.feature)?.overrule(test.kind === 'row' ? test.iteration : undefined, error);
}

/** Tells the log of a failure outside any spec. */
export function noteError(error: unknown): void {
  if (isRecorded()) begun().errors.add(error);
}

export function teardownOf(spec: SpecModel): Tally | undefined {
  return recording?.specs.get(spec);
}

/** Ends the recording. Undefined if nothing was recorded. */
export function takeRunLog(errors: readonly unknown[]): RunLog | undefined {
  const taken = recording;
  recording = undefined;
  return (
    taken && {
      ...emptyRunLog([...taken.errors, ...errors]),
      start: taken.start,
      specs: [...taken.specs.keys()].map((spec) => loggedSpec(spec, taken)),
      boots: [...taken.boots].map(([{ context, replaced, duration, error }, specs]) => ({
        context,
        replaced,
        duration: rounded(duration),
        error: error === undefined ? undefined : loggedError(error),
        specs: [...specs].map((spec) => ({ file: pathOf(spec), name: spec.name })),
      })),
    }
  );
}

/** Takes the specs that have run, and goes on recording: later specs may share the boots. */
export function takeSpecs(): RunLog | undefined {
  if (!recording) return undefined;
  const kept = { ...recording, specs: new Map(), features: new Map(), errors: new Set() };
  recording = { ...recording, boots: new Map() };
  const log = takeRunLog([]);
  recording = kept;
  return log;
}

/** The log of a run that begins and ends now. */
export function emptyRunLog(errors: readonly unknown[] = []): RunLog {
  const { title } = settings().report;
  const lists = { specs: [], boots: [], errors: errors.map((error) => loggedError(error)) };
  return { format: 'specbean-run-log', version: 1, title, start: time(), end: time(), ...lists };
}

/** The spec's file, as logs and the history name it. */
export function pathOf(spec: SpecModel): string {
  const file = fileOf(spec);
  return file ? relative(settings().root, file).replaceAll(sep, '/') : '';
}

function begun(): Recording {
  return (recording ??= { start: time(), specs: new Map(), features: new Map(), boots: new Map(), errors: new Set() });
}

function loggedSpec(spec: SpecModel, from: Recording): LoggedSpec {
  const { title, narrative, subjects } = spec.about;
  const declared =
    spec.features.length > 0 ? spec.features : [...from.features.keys()].filter((each) => each.spec === spec);
  const features = declared.flatMap((feature) => from.features.get(feature)?.toLog() ?? []);
  const teardown = from.specs.get(spec)?.outcome;
  return {
    ...loggedAbout(spec),
    file: pathOf(spec),
    title,
    narrative,
    subjects: [...subjects],
    ...sumOf(teardown?.error ? [...features, teardown] : features),
    error: teardown?.error,
    beans: [...(beans.get(spec)?.values() ?? [])],
    features,
  };
}

function time(): string {
  return new RealDate(timeOrigin + now()).toISOString();
}
