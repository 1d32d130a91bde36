import type { FunctionBody, Node } from 'oxc-parser';
import { callOf } from '../conditions/classification.js';
import { refuseLateLimit } from '../conditions/slips.js';
import { rewriteConditionsIn } from '../conditions/statements.js';
import { declaredBy, isReference, isTypeDeclaration } from '../scopes.js';
import { RUNTIME, type SpecFile } from '../spec-file.js';
import { awaits, nextToken, ownNodesOf, unwrap, walk } from '../syntax.js';
import { type Block, type Kind, type Part, readFeature, statementsOf } from './grammar.js';
import { isJumpTarget } from './labels.js';
import { FEATURE, placeOf, rewritePair } from './pairs.js';

/** A block, as the spec model has it. */
export interface BlockInfo {
  readonly kind: Kind;
  readonly descriptions: string[];
}

/**
 * Rewrites the body of a labelled method to `onCleanup(() => { … }); try { blocks } catch (e) { fail(e) } finally {
 * cleanUp(); end() }`. The `cleanup:` block comes first, as a function, so that it can run even if the others hang.
 */
export function rewriteFeature(file: SpecFile, body: FunctionBody): BlockInfo[] {
  const { preamble, blocks } = readFeature(file, body.body);
  const cleanup = blocks.find(({ kind }) => kind === 'cleanup');
  refuseReturns(file, preamble, 'given');
  const main = [...preamble, ...blocks.filter((block) => block !== cleanup).flatMap(statementsOf)];
  const last = blocks.at(-1);
  if (last?.kind === 'expect' && blocks.every(({ kind }) => kind !== 'then')) {
    refuseLateLimit(file, main, (statement) => statementsOf(last).includes(statement));
  }
  const entries = new Map(
    blocks.flatMap(({ kind, parts }) => parts.map((part) => [part, `;${FEATURE}.enter(${placeOf(kind, part)}); `])),
  );
  const around = (part: Part, before: string, after = ''): void =>
    void entries.set(part, before + entries.get(part) + after);

  const { editor } = file;
  const caught = `} catch (__error) { ${FEATURE}.fail(__error); } finally {`;
  const opening = `{ const ${FEATURE} = ${RUNTIME}.feature(); `;
  if (cleanup) {
    const { keep, restore } = expose(file, main);
    const isAsync = statementsOf(cleanup).some(awaits);
    const span = { start: cleanup.parts[0].label.start, end: body.end - 1 };
    around(cleanup.parts[0], `${FEATURE}.onCleanup(${isAsync ? 'async ' : ''}() => { ${restore}`);
    editor.close(span.end, `}); try { ${keep}`);
    if (span.start > body.start + 1) editor.move(span, body.start + 1);
    editor.open(
      span.end,
      `${caught} try { ${isAsync ? 'await ' : ''}${FEATURE}.cleanUp(); ${caught} ${FEATURE}.end(); } }`,
    );
  } else {
    editor.open(body.end - 1, `${caught} ${FEATURE}.end(); }`);
  }
  editor.replace({ start: body.start, end: body.start + 1 }, cleanup ? opening : `${opening}try { `);

  for (const [index, block] of blocks.entries()) {
    refuseReturns(file, statementsOf(block), block.kind);
    refuseOnlyAssignments(file, block);
    if (block.kind === 'expect') rewriteConditionsIn(file, statementsOf(block));
    if (block.kind !== 'when') continue;
    const thens = leadingThens(blocks.slice(index + 1));
    const { expectsException } = rewritePair(file, block, thens);
    requireAwaits(file, block, body);
    if (!expectsException || !thens[0]) continue;
    refuseUsing(file, block);
    const { keep, restore } = expose(file, statementsOf(block));
    around(block.parts[0], '', `try { ${keep}`);
    around(thens[0].parts[0], `} catch (__error) { ${FEATURE}.caught(__error); } ${restore}`);
  }
  for (const [part, code] of entries) replaceLabel(file, part, code);
  return blocks.map(({ kind, parts }) => ({
    kind,
    descriptions: parts.flatMap(({ description }) => description ?? []),
  }));
}

function leadingThens(blocks: Block[]): Block[] {
  const end = blocks.findIndex(({ kind }) => kind !== 'then');
  return end < 0 ? blocks : blocks.slice(0, end);
}

function replaceLabel(file: SpecFile, { label }: Part, code: string): void {
  if (isJumpTarget(label)) file.editor.open(label.start, code);
  else file.editor.replace({ start: label.start, end: nextToken(file.source.text, label.label.end) + 1 }, code);
}

/**
 * Lets what the statements declare outlive the `try` that is put around them. Variables become `var`, so that one
 * which was not reached is undefined; classes and the like are handed over by `keep` inside and `restore` after it.
 */
function expose(file: SpecFile, statements: Node[]): { keep: string; restore: string } {
  const kept: string[] = [];
  for (const statement of statements) {
    if (statement.type === 'VariableDeclaration' && /^(const|let|var)$/.test(statement.kind)) {
      const { start, kind, declare } = statement;
      if (!declare) file.editor.replace({ start, end: start + kind.length }, 'var');
    } else if (!isTypeDeclaration(statement)) {
      kept.push(...declaredBy(statement).map(({ identifier }) => identifier.name));
    }
  }
  return {
    keep: kept.map((name) => `${FEATURE}.keep("${name}", () => ${name});`).join(' '),
    restore: kept.map((name) => `var ${name} = ${FEATURE}.kept("${name}");`).join(' '),
  };
}

/** A promise that `when:` drops would let `then:` look at work that has not happened yet. */
function requireAwaits(file: SpecFile, when: Block, body: FunctionBody): void {
  for (const node of statementsOf(when).flatMap(ownNodesOf)) {
    const isUnused = node.type === 'VariableDeclarator' && node.id.type === 'Identifier' && !isRead(node.id, body);
    const dropped = node.type === 'ExpressionStatement' ? node.expression : isUnused ? node.init : undefined;
    if (!dropped) continue;
    const call = unwrap(dropped);
    if (call.type === 'ChainExpression' || (call.type === 'CallExpression' && !file.calleeOf(call))) {
      file.editor.wrap(dropped, `${FEATURE}.acted(`, ')');
    }
  }
}

function isRead(variable: Node & { name: string }, body: FunctionBody): boolean {
  let found = false;
  walk(body, (node) => !(found ||= node !== variable && isReference(node) && node.name === variable.name));
  return found;
}

function refuseReturns(file: SpecFile, statements: Node[], kind: Kind): void {
  for (const node of statements.flatMap(ownNodesOf)) {
    if (node.type !== 'ReturnStatement') continue;
    if (kind === 'given' || kind === 'when') {
      throw file.error(node, 'This return would let the feature pass with nothing checked. Remove it.');
    }
    if (node.argument) {
      throw file.error(node, 'Nothing checks what a feature returns. Remove the word return, or write await for it.');
    }
  }
}

function refuseOnlyAssignments(file: SpecFile, block: Block): void {
  const statements = block.kind === 'then' || block.kind === 'expect' ? statementsOf(block) : [];
  const assigns = (node: Node): boolean =>
    node.type === 'ExpressionStatement' &&
    node.expression.type === 'AssignmentExpression' &&
    !callOf(node.expression.right);
  if (statements[0] && statements.every(assigns)) {
    throw file.error(statements[0], `This ${block.kind}: block only assigns, so it checks nothing. Did you mean ===?`);
  }
}

function refuseUsing(file: SpecFile, when: Block): void {
  const using = statementsOf(when).find((node) => node.type === 'VariableDeclaration' && node.kind.endsWith('using'));
  if (using) {
    throw file.error(using, 'In a when: that may throw, this would be disposed of before then:. Declare it in given:.');
  }
}
