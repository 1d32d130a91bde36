import type { LabeledStatement, Node } from 'oxc-parser';
import { library } from '../../libraries.js';
import { ownNodesOf } from '../syntax.js';

export const BLOCK_LABELS = ['given', 'setup', 'when', 'then', 'expect', 'and', 'cleanup'];

export function isBlockLabel(node: Node): node is LabeledStatement {
  return node.type === 'LabeledStatement' && BLOCK_LABELS.includes(node.label.name);
}

/** Whether a `break` or `continue` uses the label, as any JavaScript may. */
export function isJumpTarget({ label, body }: LabeledStatement): boolean {
  return ownNodesOf(body).some(
    (node) => (node.type === 'BreakStatement' || node.type === 'ContinueStatement') && node.label?.name === label.name,
  );
}

export function unknownLabelProblem(name: string): string {
  if (name === 'where') return 'There is no where: block. Give the feature its data with the decorator @Where.';
  const distanceTo = (label: string): number => library('fastest-levenshtein').distance(name.toLowerCase(), label);
  const [nearest = ''] = BLOCK_LABELS.toSorted((one, other) => distanceTo(one) - distanceTo(other));
  const mend =
    distanceTo(nearest) <= 2
      ? `Did you mean ${nearest}:?`
      : `Use one of ${BLOCK_LABELS.map((label) => `${label}:`).join(' ')}`;
  return `${name}: is not a block label. ${mend}`;
}
