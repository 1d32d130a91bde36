import type { BinaryExpression, CallExpression, MemberExpression, Node, Span } from 'oxc-parser';
import { bindingOf } from '../scopes.js';
import type { SpecFile } from '../spec-file.js';
import { isFunction, isWrapper, nextToken, unwrap } from '../syntax.js';

/** How generated code names the condition that is being evaluated. */
export const CONDITION = '__condition';

type Link = MemberExpression | CallExpression;

/**
 * Plans the edits that record each sub-value of the expression, and that change nothing else about it. The anchors say
 * where in its text each value belongs.
 */
export function instrument(file: SpecFile, expression: Node): { anchors: number[]; apply(): void } {
  const recorder = new Recorder(file, expression);
  recorder.visit(expression);
  return { anchors: recorder.anchors, apply: () => recorder.edits.forEach((edit) => edit()) };
}

class Recorder {
  readonly anchors: number[] = [];
  readonly edits: (() => void)[] = [];

  constructor(
    private readonly file: SpecFile,
    private readonly root: Node,
  ) {}

  visit(node: Node | null, isShown = true): void {
    if (!node || isFunction(node)) return;
    if (isWrapper(node)) return this.visit(node.expression, isShown);
    if (node.type === 'ChainExpression') return this.#visitLinks(node.expression, isShown);
    if (node.type === 'MemberExpression' || node.type === 'CallExpression') return this.#visitLinks(node, isShown);
    const anchor = isShown ? this.#anchorOf(node) : undefined;
    if (anchor !== undefined) this.#wrap(node, this.#slot(anchor), ')');
    this.#visitOperands(node);
  }

  #anchorOf(node: Node): number | undefined {
    switch (node.type) {
      case 'Identifier':
        return ['undefined', 'NaN', 'Infinity'].includes(node.name) ? undefined : node.start;
      case 'BinaryExpression':
      case 'LogicalExpression':
      case 'AssignmentExpression':
        return this.#tokenAfter(node.left);
      case 'ConditionalExpression':
        return this.#tokenAfter(node.test);
      case 'UnaryExpression':
        return node.argument.type === 'Literal' ? undefined : node.start;
      case 'TemplateLiteral':
        return node.expressions.length > 0 ? node.start : undefined;
      case 'AwaitExpression':
      case 'NewExpression':
      case 'UpdateExpression':
      case 'TaggedTemplateExpression':
        return node.start;
      default:
        return undefined;
    }
  }

  #visitOperands(node: Node): void {
    switch (node.type) {
      case 'BinaryExpression':
        return this.#visitBinary(node as BinaryExpression);
      case 'LogicalExpression':
        if (node.operator !== '??') this.#requireSettled(node.left);
        return this.#visitAll([node.left, node.right]);
      case 'ConditionalExpression':
        this.#requireSettled(node.test);
        return this.#visitAll([node.test, node.consequent, node.alternate]);
      case 'UnaryExpression': {
        const operand = unwrap(node.argument);
        const mayBeUndeclared = operand.type === 'Identifier' && !bindingOf(operand.name, operand);
        if (node.operator === 'delete' || (node.operator === 'typeof' && mayBeUndeclared)) return;
        if (node.operator === '!') this.#requireSettled(node.argument);
        return this.visit(node.argument);
      }
      case 'AwaitExpression':
        return this.visit(node.argument, false);
      case 'AssignmentExpression':
        return this.visit(node.right);
      case 'SpreadElement':
        return this.visit(node.argument);
      case 'ArrayExpression':
        return this.#visitAll(node.elements);
      case 'ObjectExpression':
        return this.#visitAll(node.properties);
      case 'Property':
        if (node.computed) this.visit(node.key);
        if (node.shorthand && this.file.textOf(node) === '__proto__') return;
        if (node.shorthand) this.#wrap(node, `${this.file.textOf(node)}: `, '');
        return this.visit(node.value);
      case 'NewExpression':
        return this.#visitAll(node.arguments);
      case 'TaggedTemplateExpression':
        this.#visitCallee(node.tag);
        return this.#visitAll(node.quasi.expressions);
      case 'TemplateLiteral':
      case 'SequenceExpression':
        return this.#visitAll(node.expressions);
      default:
    }
  }

  #visitAll(nodes: (Node | null)[]): void {
    for (const node of nodes) this.visit(node);
  }

  #visitBinary(node: BinaryExpression): void {
    const { operator, left, right } = node;
    if ((operator === '===' || operator === '==') && this.#isRequired(node)) {
      const start = this.#tokenAfter(left);
      this.#wrap(node, `${CONDITION}.${operator === '===' ? 'same' : 'alike'}(`, ')');
      this.#replace({ start, end: start + operator.length }, ',');
    }
    if (operator === '!==' || operator === '!=') {
      if (isLiteral(right)) this.#requireSettled(left, true);
      if (isLiteral(left)) this.#requireSettled(right, true);
    }
    this.#visitAll([left, right]);
  }

  /**
   * A wrapper around part of `a?.b.c` would end the short circuit. So each `?.` before a member starts a new stretch,
   * `(absent(a) ? undefined : held.b.c)`, within which wrappers do no harm.
   */
  #visitLinks(top: Node, isShown: boolean): void {
    const { base, links } = linksOf(this.file, top);
    const stretches: Link[][] = [[]];
    for (const link of links) {
      if (link.type === 'MemberExpression' && link.optional) stretches.push([]);
      stretches.at(-1)?.push(link);
    }
    for (const [index, stretch] of stretches.entries()) {
      const isLast = index === stretches.length - 1;
      const optionalCall = stretch.findIndex((link) => link.type === 'CallExpression' && link.optional);
      const shown = stretch.filter((link, position) => {
        if (link === links.at(-1)) return isShown;
        if (optionalCall >= 0 && position >= optionalCall && link !== stretch.at(-1)) return false;
        return link.type === 'CallExpression' || !(isCalled(link, links) || isNamespace(link));
      });
      const opening =
        (isLast ? '' : `(${CONDITION}.absent(`) +
        shown
          .toReversed()
          .map((link) => this.#slot(this.#linkAnchor(link)))
          .join('');
      for (const link of shown) this.edits.push(() => this.file.editor.close(link.end, ')'));
      const [first] = stretch;
      if (index === 0 || first?.type !== 'MemberExpression') {
        this.#wrap(top, opening, ')'.repeat(stretches.length - 1));
      } else {
        const start = this.#tokenAfter(first.object);
        this.#replace(
          { start, end: start + 2 },
          `) ? undefined : ${opening}${CONDITION}.held${first.computed ? '' : '.'}`,
        );
      }
    }
    if (base && links[0]?.type === 'CallExpression') this.#visitCallee(base);
    else if (base) this.visit(base, !isNamespace(base));
    for (const link of links) {
      if (link.type === 'CallExpression') this.#visitArguments(link);
      else if (link.computed) this.visit(link.property);
    }
  }

  /** A method must stay on its object, which is its `this`. */
  #visitCallee(callee: Node): void {
    const node = unwrap(callee);
    if (node.type !== 'ChainExpression') this.visit(node, false);
  }

  #visitArguments(call: CallExpression): void {
    const name = this.file.calleeOf(call);
    if (name === 'old') return;
    if (name === 'equal') for (const argument of call.arguments) this.#requireSettled(argument);
    if ((name === 'equal' || name === 'that') && this.#isRequired(call)) {
      this.file.doneCalls.add(call);
      this.#replace(call.callee, `${CONDITION}.${name}`);
    }
    this.#visitAll(call.arguments);
  }

  #linkAnchor(link: Link): number {
    const named = link.type === 'CallExpression' ? unwrap(link.callee) : link;
    if (named.type === 'Identifier') return named.start;
    if (named.type !== 'MemberExpression') return this.#tokenAfter(link.type === 'CallExpression' ? link.callee : link);
    return named.computed ? nextToken(this.file.source.text, named.object.end, '?.') : named.property.start;
  }

  /** Whether the condition fails if this part is false, so that explaining it explains the failure. */
  #isRequired(node: Node): boolean {
    const { parent } = node;
    if (node === this.root || !parent) return true;
    return (
      (isWrapper(parent) || (parent.type === 'LogicalExpression' && parent.operator === '&&')) &&
      this.#isRequired(parent)
    );
  }

  /** A promise is truthy and differs from every value, so here a forgotten `await` could make the condition hold. */
  #requireSettled(operand: Node, evenVariable = false): void {
    const node = unwrap(operand);
    const last = node.type === 'ChainExpression' ? unwrap(node.expression) : node;
    const isVariable = last.type === 'Identifier' && !isLiteral(last);
    if (last.type === 'CallExpression' || (evenVariable && isVariable))
      this.#wrap(operand, `${CONDITION}.settled(`, ')');
  }

  #slot(anchor: number): string {
    return `${CONDITION}.at(${this.anchors.push(anchor - this.root.start) - 1}, `;
  }

  #tokenAfter({ end }: Span): number {
    return nextToken(this.file.source.text, end);
  }

  #wrap(span: Span, open: string, close: string): void {
    this.edits.push(() => this.file.editor.wrap(span, open, close));
  }

  #replace(span: Span, text: string): void {
    this.edits.push(() => this.file.editor.replace(span, text));
  }
}

/** The name of one of specbean's functions is no base to record, since it may be replaced. */
function linksOf(file: SpecFile, node: Node): { base?: Node; links: Link[] } {
  if (node.type === 'TSNonNullExpression') return linksOf(file, node.expression);
  if (node.type === 'CallExpression' && file.calleeOf(node)) return { links: [node] };
  if (node.type !== 'MemberExpression' && node.type !== 'CallExpression') return { base: node, links: [] };
  const { base, links } = linksOf(file, node.type === 'CallExpression' ? node.callee : node.object);
  return { base, links: [...links, node] };
}

function isCalled(link: Link, links: Link[]): boolean {
  return links[links.indexOf(link) + 1]?.type === 'CallExpression';
}

/** `Math`, a module or an enum is not worth showing, and a const enum does not even exist. */
function isNamespace(node: Node): boolean {
  if (node.type === 'MemberExpression') return !node.computed && /^[A-Z]/.test(node.property.name);
  if (node.type !== 'Identifier') return false;
  const declaration = bindingOf(node.name, node)?.declaration;
  return /^[A-Z]/.test(node.name) || !declaration || /^(ImportNamespaceSpecifier|TS)/.test(declaration.type);
}

function isLiteral(node: Node): boolean {
  return node.type === 'Literal' || (node.type === 'Identifier' && node.name === 'undefined');
}
