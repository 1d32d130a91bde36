import { SpecError, readStored, shape, type RunLog, type Shape } from '@specbean/core';

const { having, listOf, oneOf, optional, string, number, boolean } = shape;
const strings = listOf(string);
const text = optional(string);

const error: Shape = (value, path) =>
  having({
    name: string,
    message: string,
    stack: text,
    actual: text,
    expected: text,
    cause: optional(error),
    errors: optional(listOf(error)),
  })(value, path);

const outcome = {
  name: string,
  status: oneOf('passed', 'failed', 'skipped'),
  duration: number,
  reason: text,
  error: optional(error),
  attempts: optional(number),
  earlierErrors: optional(listOf(error)),
};

const about = { ...outcome, tags: strings, links: strings, issues: listOf(having({ name: string, url: text })) };

const feature = having({
  ...about,
  blocks: listOf(having({ kind: string, descriptions: strings })),
  rows: optional(listOf(having({ ...outcome, index: number, data: having({}) }))),
  rolledUp: optional(boolean),
  omittedRows: optional(having({ passed: number, failed: number, skipped: number })),
});

const spec = having({
  ...about,
  file: string,
  title: text,
  narrative: text,
  subjects: strings,
  beans: listOf(having({ name: string, role: string, field: text })),
  features: listOf(feature),
});

const boot = having({
  context: string,
  replaced: strings,
  duration: number,
  error: optional(error),
  specs: listOf(having({ file: string, name: string })),
});

const RUN_LOG = having({
  title: text,
  start: string,
  end: string,
  specs: listOf(spec),
  boots: listOf(boot),
  errors: listOf(error),
});

/** Reads a run log of this or an earlier release. Several, as from several machines, are merged into one. */
export function readRunLog(...files: string[]): RunLog {
  const [first, ...others] = files.map((file) => readStored(file, 'specbean-run-log', RUN_LOG) as RunLog);
  if (!first) throw new SpecError('readRunLog got no file. Give it the path of at least one run log.');
  return merge(first, others);
}

/** Specs are sorted by file, so that the log does not depend on the run order or on the workers. */
export function merge(first: RunLog, others: readonly RunLog[]): RunLog {
  const all = [first, ...others];
  const times = all.flatMap(({ start, end }) => [start, end]).toSorted();
  return {
    ...first,
    start: times[0] ?? first.start,
    end: times.at(-1) ?? first.end,
    specs: all.flatMap(({ specs }) => specs).toSorted((a, b) => Number(a.file > b.file) - Number(a.file < b.file)),
    boots: all.flatMap(({ boots }) => boots),
    errors: all.flatMap(({ errors }) => errors),
  };
}
