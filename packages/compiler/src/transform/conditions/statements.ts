import type { CallExpression, Node, Span } from 'oxc-parser';
import { RUNTIME, type SpecFile } from '../spec-file.js';
import { nameOf, ownNodesOf, unwrap } from '../syntax.js';
import { assertsByItself, callOf, hidesInteraction, isCondition, yieldsNothing } from './classification.js';
import { CONDITION, instrument } from './instrumentation.js';
import { refuseDroppedPredicate, refuseSlips } from './slips.js';

/** Makes conditions of the expression statements, also of those in `if` and loops. */
export function rewriteConditionsIn(file: SpecFile, statements: Node[], collector?: string): void {
  for (const node of statements.flatMap(ownNodesOf)) {
    if (node.type === 'ExpressionStatement') rewriteCondition(file, node, node.expression, collector);
  }
}

/**
 * Makes a statement that checks the expression, if that is a condition.
 * @param span The code that stands for the statement.
 * @param collector The variable that takes the failure, where the next conditions are to be checked all the same.
 */
export function rewriteCondition(file: SpecFile, span: Span, expression: Node, collector?: string): void {
  file.doneStatements.add(span);
  refuseSlips(file, expression);
  if (!isCondition(file, expression)) return;
  refuseUnchecked(file, expression);
  const { editor } = file;
  const report = (error: string): string =>
    `catch (__error) { ${collector ? `${collector}.add(${error})` : `throw ${error}`}; }`;
  const check = explicitCheck(file, expression);
  if (!check && assertsByItself(file, expression)) {
    if (collector) editor.wrap(span, 'try { ', ` } ${report('__error')}`);
    editor.wrap(expression, `${RUNTIME}.settled(`, ')');
    return;
  }
  const subject = check?.arguments[0] ?? expression;
  const recording = instrument(file, subject);
  const kind = check ? 'value' : kindOf(file, subject);
  if (kind === 'procedure') refuseDroppedPredicate(file, subject);
  const source = [file.textOf(subject), indentOf(file, subject), recording.anchors, kind];
  editor.wrap(
    span,
    `{ const ${CONDITION} = ${RUNTIME}.condition(${JSON.stringify(source).slice(1, -1)}); try { `,
    ` } ${report(`${CONDITION}.threw(__error)`)} }`,
  );
  if (check) editor.replace(check.callee, `${CONDITION}.check`);
  else editor.wrap(expression, `${CONDITION}.check(`, ')');
  recording.apply();
}

function kindOf(file: SpecFile, expression: Node): 'value' | 'member' | 'call' | 'procedure' {
  if (callOf(expression)) return yieldsNothing(file, expression) ? 'procedure' : 'call';
  return /^(Member|Chain)Expression$/.test(unwrap(expression).type) ? 'member' : 'value';
}

function explicitCheck(file: SpecFile, expression: Node): CallExpression | undefined {
  const call = callOf(expression);
  const first = call?.arguments[0];
  return call && first && first.type !== 'SpreadElement' && file.calleeOf(call) === 'check' ? call : undefined;
}

function indentOf({ source: { text } }: SpecFile, { start }: Span): number {
  return text.slice(text.lastIndexOf('\n', start) + 1, start + 1).search(/[^ \t]/);
}

function refuseUnchecked(file: SpecFile, expression: Node): void {
  const node = unwrap(expression);
  if (node.type === 'SequenceExpression') {
    throw file.error(node, 'Only the last of these would be checked. Separate conditions with semicolons, not commas.');
  }
  if (node.type === 'CallExpression' && nameOf(node.callee) === 'expect') {
    throw file.error(node, 'expect(…) alone checks nothing. Add a matcher, or write the condition without expect.');
  }
  if (hidesInteraction(file, node)) {
    throw file.error(
      node,
      'This call declares interactions, which here would come too late to count any call. ' +
        'In a then: block write interaction(() => …) around it.',
    );
  }
}
