import type { AnyClass } from '@specbean/conditions';
import { doubleOf, type DoubleKind } from './double.js';

/** Whether the value is a mock, a stub or a spy. */
export function isMock(value: unknown): boolean {
  return doubleOf(value) !== undefined;
}

export interface MockDescription {
  kind: DoubleKind;
  name: string;
  type: AnyClass | undefined;
  detached: boolean;
  /** It has been told how to answer: by an interaction, a write or a default response. */
  hasInteractions: boolean;
}

/** What kind of double the value is, if any. No property of it is touched. */
export function describeMock(value: unknown): MockDescription | undefined {
  const double = doubleOf(value);
  if (!double) return undefined;
  const { kind, name, type, detached, templates, liveSession, memory, defaultResponse } = double;
  const hasInteractions = Boolean(
    templates?.length || memory?.written || defaultResponse || liveSession?.find(({ target }) => target === double),
  );
  return { kind, name, type, detached, hasInteractions };
}

/** Names a mock after the field that holds it, unless it has been given a name. Other values are ignored. */
export function nameMock(mock: unknown, name: string): void {
  const double = doubleOf(mock);
  if (!double || double.isNamed) return;
  double.name = name;
  double.isNamed = true;
}
