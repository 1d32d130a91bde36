import type { ArrowFunctionExpression, CallExpression, ExpressionStatement, Node } from 'oxc-parser';
import { EXCEPTION_CONDITIONS } from '../blocks/pairs.js';
import { RUNTIME, type SpecFile } from '../spec-file.js';
import { unwrap } from '../syntax.js';
import { rewriteCallback } from './bodies.js';
import { VERIFIERS, callOf } from './classification.js';
import { methodOf } from './interactions.js';
import { UNCHECKED, refuseLateLimitInTest } from './slips.js';
import { rewriteCondition } from './statements.js';

/** Rewrites a call of one of specbean's functions, wherever it stands. */
export function rewriteCall(file: SpecFile, call: CallExpression): void {
  if (file.doneCalls.has(call)) return;
  const name = file.calleeOf(call) ?? '';
  if (name === 'old' || EXCEPTION_CONDITIONS.includes(name)) {
    throw file.error(call, `${name}() looks back at a when:, so it can only stand in a then: block. Move it there.`);
  }
  if (name === 'equal' || name === 'that') file.editor.replace(call.callee, `${RUNTIME}.${name}`);
  refuseLateLimitInTest(file, call);
  rewriteCallback(file, call);
}

/** Outside of `then:` and `expect:`, a statement is still a condition if it calls one of specbean's. */
export function rewriteExplicitCondition(file: SpecFile, statement: ExpressionStatement): void {
  if (file.doneStatements.has(statement)) return;
  if (['check', 'equal', 'that', ...VERIFIERS].includes(calledBy(file, statement.expression))) {
    rewriteCondition(file, statement, statement.expression);
  }
}

/** An arrow's expression is a statement too, where nobody wants its value. */
export function rewriteArrow(file: SpecFile, { body, parent }: ArrowFunctionExpression): void {
  if (body.type === 'BlockStatement' || file.doneStatements.has(body)) return;
  const name = calledBy(file, body);
  if (name === 'check' || (['equal', 'that'].includes(name) && methodOf(parent) === 'forEach')) {
    file.editor.wrap(body, '{ ', '; return true; }');
    rewriteCondition(file, body, body);
  }
}

/** In a file of specs, a comparison whose value nothing takes was meant to be checked. */
export function refuseIdleComparison(file: SpecFile, statement: ExpressionStatement): void {
  if (file.doneStatements.has(statement) || !isComparison(statement.expression)) return;
  throw file.error(statement, UNCHECKED);
}

function isComparison(expression: Node): boolean {
  const node = unwrap(expression);
  if (node.type === 'LogicalExpression') return isComparison(node.right);
  if (node.type === 'UnaryExpression') return node.operator === '!';
  return node.type === 'BinaryExpression' && /^([=!]==?|[<>]=?|in|instanceof)$/.test(node.operator);
}

function calledBy(file: SpecFile, expression: Node): string {
  const call = callOf(expression);
  return (call && file.calleeOf(call)) ?? '';
}
