import type { LabeledStatement, Node } from 'oxc-parser';
import { ownNodesOf } from './syntax.js';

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
