import type { FieldModel, ModelNode, SpecModel } from '@specbean/core';
import { describeMock } from '@specbean/mock';
import type { BeanSelector } from '../token.js';

/** A bean that a spec wants replaced, and by what. */
export interface Replacement {
  readonly bean: BeanSelector;
  readonly spec: SpecModel;
  /** Undefined for a stub that only satisfies a dependency. */
  readonly field: FieldModel | undefined;
  /** The token need not be known to the app. */
  readonly add: boolean;
  /** Before the first iteration, asking for it may run the spec's field initialisers. */
  value(this: void): unknown;
}

export function sourceOf({ field, spec }: Replacement): ModelNode {
  return field ?? spec;
}

/** Replacements for which this is the same give the same answers while an app boots. */
export function answersOf(replacement: Replacement): 'stub' | 'mock' | SpecModel {
  if (!replacement.field) return 'stub';
  const mock = describeMock(replacement.value());
  return mock && !mock.hasInteractions && mock.kind !== 'spy' ? mock.kind : replacement.spec;
}

export function isPrimitive(value: unknown): boolean {
  return Object(value) !== value;
}
