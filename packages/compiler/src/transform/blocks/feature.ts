import type { FunctionBody, Node } from 'oxc-parser';
import { rewriteConditionsIn } from '../conditions/statements.js';
import { declaredBy, isTypeDeclaration } from '../scopes.js';
import { RUNTIME, type SpecFile } from '../spec-file.js';
import { nextToken, ownNodesOf, unwrap } from '../syntax.js';
import { type Block, type Kind, type Part, readFeature, statementsOf } from './grammar.js';
import { isJumpTarget } from './labels.js';
import { FEATURE, placeOf, rewritePair } from './pairs.js';

/** A block, as the spec model has it. */
export interface BlockInfo {
  readonly kind: Kind;
  readonly descriptions: string[];
}

/**
 * Rewrites the body of a labelled method to
 * `try { blocks } catch (e) { fail(e) } finally { try { cleanup } catch (e) { fail(e) } finally { end() } }`.
 */
export function rewriteFeature(file: SpecFile, body: FunctionBody): BlockInfo[] {
  const { preamble, blocks } = readFeature(file, body.body);
  const cleanup = blocks.find(({ kind }) => kind === 'cleanup');
  const main = [...preamble, ...blocks.filter((block) => block !== cleanup).flatMap(statementsOf)];
  const prefixes = new Map<Part, string>();
  const suffixes = new Map<Part, string>();
  refuseReturns(file, preamble, 'given');

  for (const [index, block] of blocks.entries()) {
    refuseReturns(file, statementsOf(block), block.kind);
    if (block.kind === 'expect') rewriteConditionsIn(file, statementsOf(block));
    if (block.kind !== 'when') continue;
    const rest = blocks.slice(index + 1);
    const end = rest.findIndex(({ kind }) => kind !== 'then');
    const thens = end < 0 ? rest : rest.slice(0, end);
    const { expectsException } = rewritePair(file, block, thens);
    requireAwaits(file, block);
    if (!expectsException || !thens[0]) continue;
    refuseUsing(file, block);
    const { keep, restore } = expose(file, statementsOf(block));
    suffixes.set(block.parts[0], `try { ${keep}`);
    prefixes.set(thens[0].parts[0], `} catch (__error) { ${FEATURE}.caught(__error); } ${restore}`);
  }

  const { keep, restore } = expose(file, cleanup ? main : []);
  const caught = `} catch (__error) { ${FEATURE}.fail(__error); } finally {`;
  if (cleanup) prefixes.set(cleanup.parts[0], `${caught} ${restore} try {`);
  for (const { kind, parts } of blocks) {
    for (const part of parts) {
      const entry = `${FEATURE}.enter(${placeOf(kind, part)});`;
      replaceLabel(file, part, `;${prefixes.get(part) ?? ''} ${entry} ${suffixes.get(part) ?? ''}`);
    }
  }
  file.editor.replace(
    { start: body.start, end: body.start + 1 },
    `{ const ${FEATURE} = ${RUNTIME}.feature(); try { ${keep}`,
  );
  file.editor.open(body.end - 1, `${caught} ${FEATURE}.end(); }${cleanup ? ' }' : ''}`);
  return blocks.map(({ kind, parts }) => ({
    kind,
    descriptions: parts.flatMap(({ description }) => description ?? []),
  }));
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
function requireAwaits(file: SpecFile, when: Block): void {
  for (const node of statementsOf(when).flatMap(ownNodesOf)) {
    if (node.type !== 'ExpressionStatement') continue;
    const call = unwrap(node.expression);
    if (call.type === 'ChainExpression' || (call.type === 'CallExpression' && !file.calleeOf(call))) {
      file.editor.wrap(node.expression, `${FEATURE}.acted(`, ')');
    }
  }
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

function refuseUsing(file: SpecFile, when: Block): void {
  const using = statementsOf(when).find((node) => node.type === 'VariableDeclaration' && node.kind.endsWith('using'));
  if (using) {
    throw file.error(using, 'In a when: that may throw, this would be disposed of before then:. Declare it in given:.');
  }
}
