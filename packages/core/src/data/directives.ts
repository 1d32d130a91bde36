import { printValue } from '@specbean/conditions';
import type { DirectiveDefinition } from '../model/declarations.js';
import { defineDirective, type Directive } from '../model/directive.js';
import type { FeatureModel, SpecModel } from '../model/nodes.js';
import type { FeatureNode } from '../model/spec.js';
import type { Sequence } from './provider.js';

export interface WhereOptions {
  /** Data with more rows is refused, as it may never end. 1,000,000 by default. */
  readonly maxRows?: number;
}

/** What the decorators of one spec or feature say about its data. */
export interface DataDeclaration {
  where?: { readonly source: unknown; readonly maxRows: number | undefined };
  unroll?: { readonly rollUp: boolean; readonly pattern?: string | undefined };
}

type Writable<T> = T extends Function | Date | RegExp | Error | ReadonlyMap<unknown, unknown> | ReadonlySet<unknown>
  ? T
  : T extends readonly unknown[]
    ? { -readonly [K in keyof T]: Writable<T[K]> }
    : T extends Record<string, unknown>
      ? { -readonly [K in keyof T]: Writable<T[K]> }
      : T;

type Takes<Row> = (row: Row, ...more: never[]) => unknown;

/**
 * Stands on a feature whose parameter takes such rows, or on a spec. One signature serves legacy and standard
 * decorators, because with overloads the compiler would explain the last one, and not the wrong row.
 */
export type WhereDecorator<Row> = (
  target: object,
  context?: string | { kind: 'class' } | { kind: 'method'; access: { get(spec: never): Takes<Row> } },
  descriptor?: { value?: Takes<Row> },
) => void;

type WhereFactory = <const Row extends object>(
  // The spec is not known here; annotate the parameter to have it checked.
  // oxlint-disable-next-line typescript/no-explicit-any
  data: Sequence<Row> | ((shared: any) => Sequence<Row>),
  options?: WhereOptions,
) => WhereDecorator<Writable<Row>>;

type Node = SpecModel | FeatureModel;

const declared = new WeakMap<Node, DataDeclaration>();

export const WHERE: DirectiveDefinition<[source: unknown, options?: WhereOptions]> = {
  name: 'Where',
  visitSpec: declareWhere,
  visitFeature(feature, source, options) {
    if (dataOf(feature).where) throw feature.error('it has @Where twice. Join the data with combine(a, b).');
    declareWhere(feature, source, options);
  },
};

/**
 * Runs a feature once for each row of the data; on a spec, every feature. A function is called after `setupSpec`, with
 * the shared fields, and its rows are read one at a time.
 */
export const Where = defineDirective(WHERE) as unknown as WhereFactory;

/** Reports each row as a test of its own, which is the default. The pattern names the rows: `'#a plus #b'`. */
export const Unroll: Directive<[pattern?: string]> = unrolling('Unroll');

/** Reports all rows of a feature as one test. */
export const Rollup: Directive = unrolling('Rollup');

export function dataOf(node: Node): DataDeclaration {
  let declaration = declared.get(node);
  if (!declaration) declared.set(node, (declaration = {}));
  return declaration;
}

function declareWhere(node: Node, source: unknown, options: WhereOptions = {}): void {
  if (Object(source) !== source) {
    throw node.error(
      `@Where got ${printValue(source)}. Give it a table, an array of objects, or a function that returns rows.`,
    );
  }
  const { maxRows, ...others } = options;
  if (Object.keys(others).length > 0 || (maxRows !== undefined && !(maxRows >= 1))) {
    throw node.error(
      `the second argument of @Where must be { maxRows }, with a positive number, but is ${printValue(options)}.`,
    );
  }
  dataOf(node).where = { source, maxRows };
  for (const feature of 'features' in node ? node.features : [node]) (feature as FeatureNode).hasData = true;
}

function unrolling(name: 'Unroll' | 'Rollup'): Directive<[pattern?: string]> {
  const declare = (node: Node, pattern?: string): void => {
    if (pattern !== undefined && (name === 'Rollup' || typeof pattern !== 'string')) {
      throw node.error(
        name === 'Rollup' ? '@Rollup takes no arguments.' : "@Unroll takes a pattern, such as '#a plus #b'.",
      );
    }
    dataOf(node).unroll = { rollUp: name === 'Rollup', pattern: pattern || undefined };
  };
  return defineDirective<[pattern?: string]>({
    name,
    visitSpec: declare,
    visitFeature(feature, pattern) {
      if (dataOf(feature).unroll) throw feature.error('it has more than one of @Unroll and @Rollup. Keep one.');
      declare(feature, pattern);
    },
  });
}
