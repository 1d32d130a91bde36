// Code that is valid, and would pass whatever the app does.
import type { CallExpression, Node } from 'oxc-parser';
import type { SpecFile } from '../spec-file.js';
import { ancestorsOf, isFunction, ownNodesOf, unwrap, walk } from '../syntax.js';
import { assertsByItself, callOf } from './classification.js';
import { declaresInteraction, immediateNodesOf, methodOf } from './interactions.js';
import { localFunctionOf } from './local-functions.js';

const PREDICATE = /^(includes|startsWith|endsWith|some|every|test|equals|(is|has)([A-Z]\w*)?)$/;
const TAKES_PREDICATE = /^(every|some|filter|find|findLast|findIndex|findLastIndex)$/;

/** For an expression that stands among conditions. */
export function refuseSlips(file: SpecFile, expression: Node): void {
  if (/^console\s*\.\s*assert\b/.test(file.textOf(expression))) {
    throw file.error(expression, 'console.assert only prints, and fails nothing. Write the condition without it.');
  }
  walk(expression, (node) => {
    // A stream has these methods too, and waits for its callbacks.
    if (node.type !== 'CallExpression' || !TAKES_PREDICATE.test(methodOf(node)) || isAwaited(node)) return;
    const [callback] = node.arguments;
    if (!callback || !isFunction(callback) || !callback.async) return;
    throw file.error(
      callback,
      `${methodOf(node)}() takes the promise of an async callback for true. Use a for loop, or await verifyEach(…).`,
    );
  });
}

/** For a condition that calls a function of this file which returns nothing, and so must assert by itself. */
export function refuseDroppedPredicate(file: SpecFile, expression: Node): void {
  const call = callOf(expression);
  const helper = call && localFunctionOf(call.callee);
  const method = helper?.parent?.type === 'MethodDefinition' ? helper.parent : undefined;
  if (!helper?.body || (method && file.decorator(method, 'Verify'))) return;
  for (const node of ownNodesOf(helper.body)) {
    if (node.type !== 'ExpressionStatement' || assertsByItself(file, node.expression)) continue;
    const inner = callOf(node.expression);
    if (inner && PREDICATE.test(methodOf(inner)) && !isOwnMethod(inner)) throw file.error(node, UNCHECKED);
  }
}

export const UNCHECKED =
  'Nothing checks this condition. Move it to a then: or expect: block, write check(…) around it, ' +
  'or decorate its method with @Verify.';

/**
 * For the statements of a test. An upper limit that follows its last action, as an assertion of jest would, can never
 * be exceeded.
 */
export function refuseLateLimit(file: SpecFile, statements: Node[], isCondition: (statement: Node) => boolean): void {
  const acts = (statement: Node): boolean => {
    if (declaresInteraction(file, statement)) return false;
    const asserts = statement.type === 'ExpressionStatement' && assertsByItself(file, statement.expression);
    const parts = asserts ? argumentsIn(statement) : [statement];
    return asserts || isCondition(statement) ? parts.some(mayRunCode) : statement.type !== 'EmptyStatement';
  };
  const last = statements.findLastIndex(acts);
  const late = last < 0 ? [] : statements.slice(last + 1).flatMap((statement) => immediateNodesOf(file, statement));
  const limit = late.find((node) => node.type === 'CallExpression' && isUpperLimit(file, node));
  if (limit) {
    throw file.error(
      limit,
      'An interaction counts only the calls made after it, and none can follow this one, so it cannot fail. ' +
        'Declare it before the action, or in a then: block.',
    );
  }
}

/** `it('…', () => { … })`, `test.only(…)`, `it.each(…)(…)` */
export function refuseLateLimitInTest(file: SpecFile, call: CallExpression): void {
  const body = call.arguments.find(isFunction)?.body;
  if (body?.type !== 'BlockStatement' || !/^(it|test)\b/.test(file.textOf(call.callee))) return;
  refuseLateLimit(file, body.body, () => false);
}

function isUpperLimit(file: SpecFile, call: CallExpression): boolean {
  const [count] = call.arguments;
  return file.calleeOf(call) === 'calls' && !!count && /^(0$|\[\s*0\s*,|(\w+\.)?atMost\()/.test(file.textOf(count));
}

function argumentsIn(statement: Node): Node[] {
  return ownNodesOf(statement).flatMap((node) => (node.type === 'CallExpression' ? node.arguments : []));
}

/** A callback may be run by whoever gets it. */
function mayRunCode(code: Node): boolean {
  const runs = ({ type }: Node): boolean =>
    /^(Call|New|Await|TaggedTemplate|Assignment|Update|\w*Function)Expression$/.test(type);
  let found = false;
  walk(code, (node) => !(found ||= runs(node)));
  return found;
}

function isAwaited(node: Node): boolean {
  return [...ancestorsOf(node)].some((outer) => outer.type === 'AwaitExpression');
}

/** `this.isPaid(order)` may be another helper. */
function isOwnMethod({ callee }: CallExpression): boolean {
  const member = unwrap(callee);
  return (
    member.type === 'MemberExpression' &&
    (member.object.type === 'ThisExpression' || localFunctionOf(member) !== undefined)
  );
}
