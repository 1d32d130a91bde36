import type { CallExpression, Node } from 'oxc-parser';
import { isText } from '../blocks/grammar.js';
import { originOf } from '../origins.js';
import type { SpecFile } from '../spec-file.js';
import { nameOf, ownNodesOf, unwrap } from '../syntax.js';
import { declaresInteraction, immediateNodesOf } from './interactions.js';
import { type LocalFunction, localFunctionOf } from './local-functions.js';

export const VERIFIERS = ['verify', 'verifyAll', 'verifyEach', 'eventually'];
const ASSERTING = [...VERIFIERS, 'check', 'thrown', 'notThrown', 'noExceptionThrown'];

/** Whether the expression, as a statement among conditions, is one itself. */
export function isCondition(file: SpecFile, expression: Node): boolean {
  const node = unwrap(expression);
  if (node.type === 'AssignmentExpression' || node.type === 'UpdateExpression' || isText(node)) return false;
  if (node.type === 'UnaryExpression' && (node.operator === 'void' || node.operator === 'delete')) return false;
  return namesOf(node)[0] !== 'console' && !declaresInteraction(file, node);
}

/** The call that the expression is, under any `await` and `?.`. */
export function callOf(expression: Node): CallExpression | undefined {
  const node = unwrap(expression);
  if (node.type === 'AwaitExpression') return callOf(node.argument);
  if (node.type === 'ChainExpression') return callOf(node.expression);
  return node.type === 'CallExpression' ? node : undefined;
}

/** Whether the expression throws when it is not satisfied, so that its value says nothing. */
export function assertsByItself(file: SpecFile, expression: Node): boolean {
  const node = unwrap(expression);
  if (node.type === 'ConditionalExpression')
    return assertsByItself(file, node.consequent) && assertsByItself(file, node.alternate);
  const call = callOf(expression);
  if (call && ASSERTING.includes(file.calleeOf(call) ?? '')) return true;
  const links = linksOf(expression);
  const [root] = links;
  if (!root || !links.some(({ type }) => type === 'CallExpression')) return false;
  const origin = originOf(root);
  if (/^(node:)?assert(\/strict)?$/.test(origin?.specifier ?? '')) return true;
  const [first, second] = namesOf(expression);
  const names = origin
    ? [first, origin.path.at(-1), origin.path.every((name) => name === 'default') && second]
    : [first];
  return names.some((name) => name === 'expect' || name === 'assert');
}

/** Whether the expression calls a function of this file that returns no value. */
export function yieldsNothing(file: SpecFile, expression: Node, seen: Node[] = []): boolean {
  const call = callOf(expression);
  const callee = call && localFunctionOf(call.callee);
  if (!callee || seen.includes(callee)) return false;
  if (callee.returnType && /^:\s*(void|asserts\s|Promise<void>)/.test(file.textOf(callee.returnType))) return true;
  return resultsOf(callee).every(
    (result) => assertsByItself(file, result) || yieldsNothing(file, result, [...seen, callee]),
  );
}

/** Whether the expression calls a function of this file that declares interactions. */
export function hidesInteraction(file: SpecFile, expression: Node, seen: Node[] = []): boolean {
  const call = callOf(expression);
  const body = call && localFunctionOf(call.callee)?.body;
  if (!body || seen.includes(body)) return false;
  const calls = immediateNodesOf(file, body).filter(({ type }) => type === 'CallExpression');
  return declaresInteraction(file, body) || calls.some((inner) => hidesInteraction(file, inner, [...seen, body]));
}

function resultsOf({ body }: LocalFunction): Node[] {
  if (!body) return [];
  if (body.type !== 'BlockStatement') return [body];
  return ownNodesOf(body).flatMap((node) => (node.type === 'ReturnStatement' && node.argument) || []);
}

/** `a.b().c` as `a`, `a.b`, `a.b()` and `a.b().c`. */
function linksOf(expression: Node): Node[] {
  const node = unwrap(expression);
  if (node.type === 'AwaitExpression') return linksOf(node.argument);
  if (node.type === 'ChainExpression') return linksOf(node.expression);
  if (node.type === 'CallExpression') return [...linksOf(node.callee), node];
  return node.type === 'MemberExpression' ? [...linksOf(node.object), node] : [node];
}

function namesOf(expression: Node): (string | undefined)[] {
  return linksOf(expression).map((link) => {
    if (link.type === 'MemberExpression') return nameOf(link.property, link.computed);
    return link.type === 'Identifier' ? link.name : undefined;
  });
}
