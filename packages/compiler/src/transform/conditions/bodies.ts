import type { CallExpression, Node } from 'oxc-parser';
import { RUNTIME, type SpecFile } from '../spec-file.js';
import { ancestorsOf, isFunction, ownNodesOf, unwrap } from '../syntax.js';
import { VERIFIERS } from './classification.js';
import { declaresInteraction, methodOf } from './interactions.js';
import { type LocalFunction, classNameOf } from './local-functions.js';
import { rewriteCondition, rewriteConditionsIn } from './statements.js';

const collectors = new WeakMap<Node, string>();

/** Rewrites the callback of `verify` and its kin, if the call is one of those. */
export function rewriteCallback(file: SpecFile, call: CallExpression): void {
  const name = file.calleeOf(call) ?? (isEvaluation(file, call) ? 'evaluate' : '');
  if (![...VERIFIERS, 'satisfying', 'evaluate'].includes(name)) return;
  const argument = name.startsWith('verify') ? call.arguments.at(-1) : call.arguments[0];
  const callback = argument && unwrap(argument);
  if (!callback || !isFunction(callback) || !callback.body) return;
  if (name === 'satisfying') {
    if (callback.body.type !== 'BlockStatement' || ownNodesOf(callback.body).some(returnsValue)) return;
    file.editor.wrap(callback, `${RUNTIME}.printedAs(${JSON.stringify(file.textOf(callback))}, `, ')');
  }
  if (!name.startsWith('verify') && declaresInteraction(file, callback.body)) {
    throw file.error(callback, `An interaction in ${name}() would miss the calls made before it. Declare it outside.`);
  }
  const outer = [...ancestorsOf(call)].find(isFunction);
  const inherited = name === 'verify' && outer ? collectors.get(outer) : undefined;
  const collector = name === 'verifyAll' ? file.newVariable('failures') : inherited;
  if (name === 'verifyAll') file.editor.wrap(callback, `${RUNTIME}.collecting((${collector}) => `, ')');
  if (collector) collectors.set(callback, collector);
  rewriteBody(file, callback, collector);
}

/** Makes a function's statements conditions. It then returns true, by which callers know that they were checked. */
export function rewriteBody(file: SpecFile, { body, generator }: LocalFunction, collector?: string): void {
  const { editor } = file;
  if (!body) return;
  if (generator) throw file.error(body, 'The conditions of a generator would never be checked. Remove the *.');
  if (body.type !== 'BlockStatement') {
    editor.wrap(body, '{ ', '; return true; }');
    return rewriteCondition(file, body, body, collector);
  }
  rewriteConditionsIn(file, body.body, collector);
  for (const node of ownNodesOf(body)) {
    if (node.type !== 'ReturnStatement') continue;
    editor.wrap(node, '{ ', '; return true; }');
    editor.replace({ start: node.start, end: node.start + 'return'.length }, '');
    if (node.argument) rewriteCondition(file, node, node.argument, collector);
  }
  editor.open(body.end - 1, '; return true; ');
}

function isEvaluation(file: SpecFile, call: CallExpression): boolean {
  if (methodOf(call) !== 'evaluate' || call.callee.type !== 'MemberExpression') return false;
  const type = classNameOf(call.callee.object);
  return type !== undefined && file.exportOf(type) === 'AsyncConditions';
}

function returnsValue(node: Node): boolean {
  return node.type === 'ReturnStatement' && node.argument !== null;
}
