import { ratioOf } from './measure.js';

/** A target that the ratio must not exceed. */
export function atMost(limit, what, ratio) {
  return { what, ratio, wanted: `at most ${limit}`, isMet: ratio <= limit };
}

export function atLeast(limit, what, ratio) {
  return { what, ratio, wanted: `at least ${limit}`, isMet: ratio >= limit };
}

/** The target that `ours` takes less time than `peer`. */
export function fasterThan(peer, ours) {
  const ratio = ratioOf(peer, ours);
  return { what: `${peer.name} ÷ ${ours.name}`, ratio, wanted: 'above 1', isMet: ratio > 1 };
}

/**
 * Markdown, laid out as prettier would, for docs/performance.md.
 * @param results as `measure` gives them. Each is also shown as a multiple of the first.
 * @param unit that of the samples' times.
 */
export function printTable({ title, results, targets, unit = 'ms' }) {
  const all = Object.values(results);
  const columns = [
    ['side', ({ name }) => name],
    [`median of ${all[0].rounds} (${unit})`, ({ time }) => figure(time)],
    ['range', ({ fastest, slowest }) => `${figure(fastest)}–${figure(slowest)}`],
    ['÷ the first', (each) => figure(ratioOf(each, all[0]))],
    ...(all[0].cpu ? [[`processor (${unit})`, ({ cpu }) => figure(cpu)]] : []),
    ...(all[0].memory ? [['peak memory (MiB)', ({ memory }) => figure(memory)]] : []),
  ];
  const figures = [columns.map(([heading]) => heading), ...all.map((each) => columns.map(([, cell]) => cell(each)))];
  const verdicts = [
    ['ratio', 'measured', 'target', 'verdict'],
    ...targets.map(({ what, ratio, wanted, isMet }) => [what, figure(ratio), wanted, isMet ? 'met' : '**missed**']),
  ];
  return [`### ${title}`, markdown(figures), ...(targets.length > 0 ? [markdown(verdicts)] : [])].join('\n\n');
}

function figure(value) {
  const digits = value >= 100 ? 0 : value >= 10 ? 1 : 2;
  return value.toLocaleString('en-US', { minimumFractionDigits: digits, maximumFractionDigits: digits });
}

function markdown([headings, ...rows]) {
  const widths = headings.map((heading, index) => Math.max(3, heading.length, ...rows.map((row) => row[index].length)));
  const line = (cells) => `| ${cells.map((cell, index) => cell.padEnd(widths[index])).join(' | ')} |`;
  return [headings, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n');
}
