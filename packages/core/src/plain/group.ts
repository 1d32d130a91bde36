import type { FieldModel, SpecModel } from '../model/nodes.js';
import { SpecError, type Site } from '../model/spec-error.js';

/** Wants each of a runner's own tests, in the `describe` block where it was declared, to be an iteration. */
export interface TestGroup {
  /** How messages name it. */
  readonly name: string;
  readonly site: Site;
  /** Adds to the spec that the tests are iterations of. Of nested groups, the innermost comes first. */
  visit(spec: SpecModel, addField: (field: GroupField) => FieldModel): void;
}

export interface GroupField {
  readonly name: string;
  /** How messages name it. */
  readonly title: string;
  readonly initialize?: (() => unknown) | undefined;
}

/** Adds a runner's hooks to the block that is being declared. They make a `PlainTest` of each test in it. */
export type GroupBinding = (group: TestGroup) => void;

let binding: GroupBinding | undefined;

export function useGroupBinding(given: GroupBinding): void {
  binding = given;
}

export function declareGroup(group: TestGroup): void {
  if (!binding) throw new SpecError(`${group.name}: no test runner is bound. Import it from 'specbean'.`);
  binding(group);
}
