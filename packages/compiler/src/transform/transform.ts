import type { CallExpression, ExpressionStatement, OxcError } from 'oxc-parser';
import { type Source, sourceError } from '../source-error.js';
import { rewriteClass } from './classes.js';
import { refuseIdleComparison, rewriteArrow, rewriteCall, rewriteExplicitCondition } from './conditions/calls.js';
import type { Lead } from './reexports.js';
import { SpecFile } from './spec-file.js';
import { parseLinked, walk } from './syntax.js';

/** TypeScript, and its source map as JSON. */
export interface Transformed {
  readonly code: string;
  readonly map: string;
}

/** Spares the parser most files of an app. The words are for those who import specbean through a file of their own. */
const MAY_HOLD_SPECS =
  /specbean|\b(given|when|then|expect)\s*:|\b(Spec|Shared|Feature|Where|Verify|SpecBean|SpecSpy|Autowired|AsyncConditions)\b|\b(check|equal|that|verify|verifyAll|verifyEach|eventually|satisfying)\s*[(<]/;

const LABELLED_DECLARATION =
  /\b(given|setup|when|then|expect|and|cleanup)\s*:(?:\s|\/\/.*\r?\n|\/\*[^]*?\*\/)*(const|let|class|async function|(?:await )?using)\b/g;

/**
 * Rewrites what specs add to TypeScript into calls of the runtime. Gives undefined for a file that has none of it, and
 * throws a SyntaxError with file, line and code frame for a spec that could not do what it says.
 * @param leads Gets the imports that were followed to other files, on which the result depends too.
 */
export function transform(source: Source, leads: Lead[] = []): Transformed | undefined {
  if (!MAY_HOLD_SPECS.test(source.text)) return undefined;
  const { program, errors } = parseLinked(source);
  refuseBadSyntax(source, errors, program.body.length === 0);
  const file = new SpecFile(source, program, leads);
  const statements: ExpressionStatement[] = [];
  const calls: CallExpression[] = [];
  let hasSpecs = false;
  // From the outside in, because that is the order in which edits of one place nest.
  walk(program, (node) => {
    if (node.type === 'ClassDeclaration' || node.type === 'ClassExpression')
      hasSpecs = rewriteClass(file, node) || hasSpecs;
    if (node.type === 'CallExpression') {
      rewriteCall(file, node);
      calls.push(node);
    }
    if (node.type === 'ArrowFunctionExpression') rewriteArrow(file, node);
    if (node.type !== 'ExpressionStatement') return;
    rewriteExplicitCondition(file, node);
    statements.push(node);
  });
  if (hasSpecs) for (const statement of statements) refuseIdleComparison(file, statement);
  if (hasSpecs) for (const call of calls) file.markPlace(call);
  return file.finish();
}

/** What the parser can read past is left for the compiler to judge, since that lets type errors through. */
function refuseBadSyntax(source: Source, errors: OxcError[], isFatal: boolean): void {
  const [first] = errors;
  const offset = first?.labels[0]?.start ?? 0;
  for (const { 0: code, 1: label, 2: keyword = '', index } of first ? source.text.matchAll(LABELLED_DECLARATION) : []) {
    const start = index + code.length - keyword.length;
    if (offset < start || offset > start + keyword.length) continue;
    const mend = `Write ${label}:; or give the block a description: ${label}: 'what happens';`;
    throw sourceError(source, start, `JavaScript does not allow ${keyword} right after a label. ${mend}`);
  }
  if (first && isFatal && /specbean|@Spec\b/.test(source.text)) {
    throw sourceError(source, offset, first.message);
  }
}
