import type { Node } from 'oxc-parser';
import type { SpecFile } from '../spec-file.js';
import { isFunction, nameOf, walk } from '../syntax.js';

export function isInteractionCall(file: SpecFile, node: Node): boolean {
  return ['calls', 'on', 'interaction'].includes(file.calleeOf(node) ?? '');
}

export function declaresInteraction(file: SpecFile, code: Node): boolean {
  return immediateNodesOf(file, code).some((node) => isInteractionCall(file, node));
}

/** The nodes that run when the code does: its own, and those of callbacks that are known to be called at once. */
export function immediateNodesOf(file: SpecFile, code: Node): Node[] {
  const nodes: Node[] = [];
  walk(code, (node) => {
    nodes.push(node);
    return !isFunction(node) || callsAtOnce(file, node.parent);
  });
  return nodes;
}

function callsAtOnce(file: SpecFile, call: Node | undefined | null): boolean {
  if (call?.type !== 'CallExpression') return false;
  return (
    /^(interaction|verify|verifyAll|verifyEach)$/.test(file.calleeOf(call) ?? '') ||
    /^(forEach|map)$/.test(methodOf(call))
  );
}

/** The name of the method that the node calls, or an empty string. */
export function methodOf(node: Node | undefined | null): string {
  if (node?.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return '';
  return nameOf(node.callee.property, node.callee.computed) ?? '';
}
