import type * as Oxc from 'oxc-parser';
import type { Node, ParseResult } from 'oxc-parser';
import { library } from '../libraries.js';
import type { Source } from '../source-error.js';

type Wrapper =
  | Oxc.ParenthesizedExpression
  | Oxc.TSAsExpression
  | Oxc.TSSatisfiesExpression
  | Oxc.TSNonNullExpression
  | Oxc.TSInstantiationExpression
  | Oxc.TSTypeAssertion;

export function parse({ file, text }: Source): ParseResult {
  return library('oxc-parser').parseSync(file, text, { sourceType: 'module', preserveParens: true });
}

/** What would keep an engine from running the JavaScript. */
export function javaScriptErrorsOf(code: string, sourceType: 'module' | 'commonjs'): Oxc.OxcError[] {
  const { errors } = library('oxc-parser').parseSync('compiled.js', code, { sourceType, showSemanticErrors: true });
  return errors.filter(({ severity }) => String(severity) === 'Error');
}

/** The node's direct children, in the order of the source. */
export function childrenOf(node: Node): Node[] {
  const members = node as unknown as Record<string, Node | (Node | null)[] | null | undefined>;
  // Loops, since this is where the transform spends its time.
  const children: Node[] = [];
  for (const key of library('oxc-parser').visitorKeys[node.type] ?? []) {
    const member = members[key];
    if (Array.isArray(member)) {
      for (const child of member) if (child) children.push(child);
    } else if (member) children.push(member);
  }
  return children;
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

/** The expression inside any parentheses, casts and non-null assertions. */
export function unwrap(node: Node): Node {
  return isWrapper(node) ? unwrap(node.expression) : node;
}

export function isWrapper(node: Node): node is Wrapper {
  return /^(ParenthesizedExpression|TS(As|Satisfies|NonNull|Instantiation)Expression|TSTypeAssertion)$/.test(node.type);
}

export function* ancestorsOf(node: Node): Generator<Node> {
  for (let current = node.parent; current; current = current.parent) yield current;
}

export function contains(outer: Oxc.Span, inner: Oxc.Span): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

/** The text of a name, a literal or a template without substitutions. */
export function nameOf(node: Node, computed = false): string | undefined {
  if (node.type === 'Identifier') return computed ? undefined : node.name;
  if (node.type === 'PrivateIdentifier') return `#${node.name}`;
  if (node.type === 'Literal') return String(node.value);
  const isPlain = node.type === 'TemplateLiteral' && node.expressions.length === 0;
  return (isPlain && node.quasis[0]?.value.cooked) || undefined;
}

/** Where the next token starts, past blanks, comments and any of the `skipped` characters. */
export function nextToken(text: string, from: number, skipped = ''): number {
  const gap = new RegExp(String.raw`(?:[\s${skipped}]|//.*|/\*[^]*?\*/)*`, 'y');
  gap.lastIndex = from;
  gap.test(text);
  return gap.lastIndex;
}

/** Parses, and gives each node its parent. */
export function parseLinked(source: Source): { program: Oxc.Program; errors: Oxc.OxcError[] } {
  const { program, errors } = parse(source);
  walk(program, (node, parent) => void ((node as { parent?: unknown }).parent = parent));
  return { program, errors };
}
