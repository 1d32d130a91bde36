import type { LoggedFeature, LoggedSpec, Outcome, Status } from '@specbean/core';
import { html, type Html } from './html.js';

const MARKS: Record<Status, string> = { passed: '✓', failed: '✕', skipped: '–' };

export function mark(status: Status): Html {
  return html`<span class="mark ${status}" role="img" aria-label="${status}">${MARKS[status]}</span>`;
}

export function titleOf({ title, name }: LoggedSpec): string {
  return title ?? name;
}

export function time(milliseconds: number): string {
  if (milliseconds < 1) return '<1 ms';
  return milliseconds < 1000 ? `${Math.round(milliseconds)} ms` : `${(milliseconds / 1000).toFixed(1)} s`;
}

export function count(number: number, thing: string): string {
  return `${number.toLocaleString('en')} ${thing}${number === 1 ? '' : 's'}`;
}

export function remarkOn({ status, reason, attempts }: Outcome): string {
  const isPending = reason !== undefined && /^Pending\b/.test(reason);
  const skip = status === 'skipped' && (isPending ? reason : ['Skipped', reason].filter(Boolean).join(': '));
  return [skip, attempts !== undefined && count(attempts, 'attempt')].filter(Boolean).join(' · ');
}

/** As a runner counts them: a row is a test, unless it is rolled up. */
export function testsOf(feature: LoggedFeature): readonly Outcome[] {
  if (!feature.rows || feature.rolledUp) return [feature];
  return feature.error ? [...feature.rows, feature] : feature.rows;
}
