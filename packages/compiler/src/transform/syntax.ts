import { createRequire } from 'node:module';
import type * as Oxc from 'oxc-parser';
import type { Node, ParseResult } from 'oxc-parser';
import type { Source } from '../source-error.js';

let loadedOxc: typeof Oxc | undefined;

/** Most files of an app need no parser, so it is loaded at its first use. */
function oxc(): typeof Oxc {
  return (loadedOxc ??= createRequire(import.meta.url)('oxc-parser') as typeof Oxc);
}

export function parse({ file, text }: Source): ParseResult {
  return oxc().parseSync(file, text, { sourceType: 'module', preserveParens: true });
}

/** The node's direct children, in the order of the source. */
export function childrenOf(node: Node): Node[] {
  const members = node as unknown as Record<string, Node | (Node | null)[] | null | undefined>;
  return (oxc().visitorKeys[node.type] ?? []).flatMap((key) => members[key] ?? []).filter((child) => child !== null);
}

/** Visits the node and all below it, except what lies under a node for which `visit` gives false. */
export function walk(node: Node, visit: (node: Node, parent: Node | undefined) => boolean | void, parent?: Node): void {
  if (visit(node, parent) !== false) for (const child of childrenOf(node)) walk(child, visit, node);
}

export function isFunction(node: Node): node is Oxc.Function | Oxc.ArrowFunctionExpression {
  return ['FunctionDeclaration', 'FunctionExpression', 'ArrowFunctionExpression'].includes(node.type);
}

/** The nodes that run as part of this one: not those in the functions that it holds. */
export function ownNodesOf(root: Node): Node[] {
  const nodes: Node[] = [];
  walk(root, (node) => {
    nodes.push(node);
    return !isFunction(node);
  });
  return nodes;
}

export function awaits(root: Node): boolean {
  return ownNodesOf(root).some(
    (node) =>
      node.type === 'AwaitExpression' ||
      (node.type === 'ForOfStatement' && node.await) ||
      (node.type === 'VariableDeclaration' && node.kind === 'await using'),
  );
}
