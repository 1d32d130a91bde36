import type { CallExpression, Node } from 'oxc-parser';
import { isCondition } from '../conditions/classification.js';
import { declaresInteraction, immediateNodesOf, isInteractionCall, methodOf } from '../conditions/interactions.js';
import { rewriteConditionsIn } from '../conditions/statements.js';
import { bindingOf, isReference } from '../scopes.js';
import type { SpecFile } from '../spec-file.js';
import { ancestorsOf, contains, ownNodesOf, walk } from '../syntax.js';
import { type Block, type Kind, type Part, statementsOf } from './grammar.js';

/** How generated code names the run of the feature's blocks. */
export const FEATURE = '__feature';

export const EXCEPTION_CONDITIONS = ['thrown', 'notThrown', 'noExceptionThrown'];

/** The arguments that tell the runtime which block is running. */
export function placeOf(kind: Kind, { description }: Part): string {
  return JSON.stringify(description ? [kind, description] : [kind]).slice(1, -1);
}

/** Rewrites the `then:` blocks of a `when:`, and moves ahead of it what must be in place before it runs. */
export function rewritePair(file: SpecFile, when: Block, thens: Block[]): { expectsException: boolean } {
  const { start } = when.parts[0].label;
  const statements = thens.flatMap((then, order) =>
    then.parts.flatMap((part) => part.statements.flatMap(unbraced).map((node) => ({ node, part, order }))),
  );
  const interactions = statements.filter(({ node }) => declaresInteraction(file, node));
  const moved = interactions.map(({ node }) => node);
  const staying = statements.map(({ node }) => node).filter((node) => !moved.includes(node));
  rewriteConditionsIn(file, staying);

  for (const call of callsIn(file, [...staying, ...moved], ['old'])) moveOld(file, call, start, moved);
  for (const [index, { node, part, order }] of interactions.entries()) {
    refuseConditions(file, node);
    refuseLaterVariables(
      file,
      node,
      start,
      moved.slice(0, index + 1),
      'Interactions are declared before the when: runs',
    );
    refuseAssigned(file, node, [...statementsOf(when), ...staying.filter(({ end }) => end <= node.start)]);
    file.editor.close(node.start, ';');
    file.editor.wrap(node, `;${FEATURE}.declare(${order}, ${placeOf('then', part)}); `, ';');
    watchLoops(file, node);
    file.editor.move(node, start);
  }

  const exceptionConditions = callsIn(file, staying, EXCEPTION_CONDITIONS);
  for (const call of exceptionConditions) {
    file.editor.replace(call.callee, `${FEATURE}.${file.calleeOf(call)}`);
    file.doneCalls.add(call);
  }
  return { expectsException: exceptionConditions.length > 0 };
}

/** A loop of interactions runs before the `when:`, so it would miss what that adds to its list. */
function watchLoops(file: SpecFile, statement: Node): void {
  for (const node of immediateNodesOf(file, statement)) {
    const isForEach = node.type === 'CallExpression' && methodOf(node) === 'forEach';
    const receiver =
      isForEach && node.callee.type === 'MemberExpression' && !node.callee.optional ? node.callee.object : undefined;
    const list = node.type === 'ForOfStatement' ? node.right : receiver;
    if (list && /^[\w$.#]+$/.test(file.textOf(list))) {
      file.editor.wrap(list, `${FEATURE}.looped(${JSON.stringify(file.textOf(list))}, `, ')');
    }
  }
}

/** Braces around a block's code change nothing. */
function unbraced(statement: Node): Node[] {
  return statement.type === 'BlockStatement' ? statement.body.flatMap(unbraced) : [statement];
}

function callsIn(file: SpecFile, roots: Node[], names: string[]): CallExpression[] {
  const calls: CallExpression[] = [];
  for (const root of roots) {
    walk(root, (node) => {
      // A class in here may be a spec of its own.
      if (node.type === 'ClassBody') return false;
      if (node.type !== 'CallExpression' || !names.includes(file.calleeOf(node) ?? '')) return true;
      calls.push(node);
      return false;
    });
  }
  return calls;
}

function moveOld(file: SpecFile, call: CallExpression, start: number, moved: Node[]): void {
  const [argument] = call.arguments;
  if (!argument || argument.type === 'SpreadElement' || call.arguments.length > 1) {
    throw file.error(call, 'old() takes one expression.');
  }
  file.doneCalls.add(call);
  const isMovedAnyway = moved.some((statement) => contains(statement, call));
  const name = isMovedAnyway ? '(' : file.newVariable('old');
  file.editor.replace({ start: call.start, end: argument.start }, name);
  file.editor.replace({ start: argument.end, end: call.end }, isMovedAnyway ? ')' : '');
  if (isMovedAnyway) return;
  refuseLaterVariables(file, argument, start, [argument], 'old() is evaluated before the when: runs');
  file.editor.wrap(argument, `;const ${name} = (`, ');');
  file.editor.move(argument, start);
}

/** A loop or an `if` can run either before the `when:` or after it. */
function refuseConditions(file: SpecFile, statement: Node): void {
  const isGrouped = (node: Node): boolean => [...ancestorsOf(node)].some((outer) => isInteractionCall(file, outer));
  const isLate = (node: Node): boolean =>
    node.type === 'ExpressionStatement' && isCondition(file, node.expression) && !isGrouped(node);
  const culprit =
    immediateNodesOf(file, statement).find(isLate) ??
    ownNodesOf(statement).find((node) => node.type === 'ReturnStatement') ??
    callsIn(file, [statement], EXCEPTION_CONDITIONS)[0];
  if (culprit) {
    throw file.error(
      culprit,
      'This must run after the when:, but it shares a statement with an interaction, which must run before it. ' +
        'Give each its own loop or if, or put code that only prepares interactions in interaction(() => { … }).',
    );
  }
}

function refuseLaterVariables(file: SpecFile, code: Node, start: number, own: Node[], reason: string): void {
  const body = [...ancestorsOf(code)].find((node) => node.type === 'BlockStatement' && node.start < start);
  for (const node of immediateNodesOf(file, code)) {
    const binding = isReference(node) ? bindingOf(node.name, node) : undefined;
    if (!binding || !body || !contains({ start, end: body.end }, binding.identifier)) continue;
    if (own.some((span) => contains(span, binding.identifier))) continue;
    const { name } = binding.identifier;
    throw file.error(node, `${reason}, and ${name} does not exist yet at that time. Declare ${name} in given:.`);
  }
}

function refuseAssigned(file: SpecFile, interaction: Node, earlier: Node[]): void {
  const targets = earlier.flatMap(ownNodesOf).flatMap((node) => {
    if (node.type === 'AssignmentExpression') return [node.left];
    return node.type === 'UpdateExpression' ? [node.argument] : [];
  });
  const declarationOf = (node: Node): Node | undefined =>
    node.type === 'Identifier' ? bindingOf(node.name, node)?.identifier : undefined;
  for (const node of immediateNodesOf(file, interaction)) {
    if (!isReference(node) && node.type !== 'MemberExpression') continue;
    if ([...ancestorsOf(node)].some((outer) => file.calleeOf(outer) === 'old')) continue;
    const name = file.textOf(node);
    if (targets.some((target) => file.textOf(target) === name && declarationOf(target) === declarationOf(node))) {
      throw file.error(
        node,
        `Interactions are declared before the when: runs, so this one would not see the value that ${name} gets ` +
          `there. Assign it in given:, use a captor(), or write old(${name}) if the earlier value is meant.`,
      );
    }
  }
}
