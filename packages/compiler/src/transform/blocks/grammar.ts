import type { LabeledStatement, Node } from 'oxc-parser';
import type { SpecFile } from '../spec-file.js';
import { childrenOf, nameOf, nextToken } from '../syntax.js';
import { isBlockLabel } from './labels.js';

export type Kind = 'given' | 'when' | 'then' | 'expect' | 'cleanup';

/** What stands between one label and the next. */
export interface Part {
  readonly label: LabeledStatement;
  readonly description: string | undefined;
  readonly statements: Node[];
}

/** A labelled part, and the `and:` parts that continue it. */
export interface Block {
  readonly kind: Kind;
  readonly parts: [Part, ...Part[]];
}

export interface Feature {
  /** The statements before the first label. */
  readonly preamble: Node[];
  readonly blocks: Block[];
}

const FOLLOWERS: Record<Kind | 'start', string[]> = {
  start: ['given', 'when', 'expect', 'cleanup'],
  given: ['and', 'when', 'expect', 'cleanup'],
  when: ['and', 'then'],
  // oxlint-disable-next-line unicorn/no-thenable
  then: ['and', 'then', 'when', 'expect', 'cleanup'],
  expect: ['and', 'when', 'cleanup'],
  cleanup: ['and'],
};

/** Splits the statements of a method at its labels, and checks their order. */
export function readFeature(file: SpecFile, body: Node[]): Feature {
  const feature: Feature = { preamble: [], blocks: [] };
  let statements = feature.preamble;
  for (let statement of body) {
    let description: string | undefined;
    for (; isBlockLabel(statement); statement = statement.body) {
      description = descriptionOf(file, statement.body);
      statements = [];
      addPart(file, feature.blocks, { label: statement, description, statements });
    }
    if (description === undefined) statements.push(statement);
  }
  const last = feature.blocks.at(-1);
  if (last?.kind === 'when') {
    throw file.error(last.parts[0].label, 'This when: has no then:, so nothing is checked. Add a then: block.');
  }
  return feature;
}

export function statementsOf({ parts }: Block): Node[] {
  return parts.flatMap(({ statements }) => statements);
}

/** A string, a template, or a sum of them. */
export function isText(node: Node): boolean {
  if (node.type === 'BinaryExpression') return node.operator === '+' && isText(node.left) && isText(node.right);
  return node.type === 'TemplateLiteral' || (node.type === 'Literal' && typeof node.value === 'string');
}

function addPart(file: SpecFile, blocks: Block[], part: Part): void {
  const { name } = part.label.label;
  const kind = name === 'setup' ? 'given' : name;
  const previous = blocks.at(-1);
  const allowed = FOLLOWERS[previous?.kind ?? 'start'];
  if (!allowed.includes(kind)) {
    const place = previous ? `follow ${previous.kind}:` : 'be the first block';
    const choices = new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(allowed.map((label) => `${label}:`));
    throw file.error(part.label, `${name}: cannot ${place}; what can stand here is ${choices}`);
  }
  if (kind === 'and') previous?.parts.push(part);
  else blocks.push({ kind: kind as Kind, parts: [part] });
}

function descriptionOf(file: SpecFile, statement: Node): string | undefined {
  if (statement.type !== 'ExpressionStatement') return undefined;
  refuseJoinedLine(file, statement.expression);
  return isText(statement.expression) ? textOf(file, statement.expression) : undefined;
}

function textOf(file: SpecFile, node: Node): string {
  if (node.type === 'BinaryExpression') return textOf(file, node.left) + textOf(file, node.right);
  return nameOf(node) ?? file.textOf(node).slice(1, -1).replaceAll('\r\n', '\n');
}

/** Without a semicolon, JavaScript reads `'text'` and a next line such as `[a, b].join()` as one expression. */
function refuseJoinedLine(file: SpecFile, expression: Node): void {
  let first: Node | undefined = expression;
  while (first && !isText(first)) first = childrenOf(first).find(({ start }) => start === expression.start);
  if (!first || first === expression) return;
  const { text } = file.source;
  const next = nextToken(text, first.end);
  const continuations = /[\r\n]/.test(text.slice(first.end, next)) ? '[(`+-/<' : '(`';
  if (continuations.includes(text.charAt(next))) {
    throw file.error(
      { start: first.end, end: next },
      'JavaScript joins this description to the code after it. End the description with a semicolon.',
    );
  }
}
