import type { OxcError } from 'oxc-parser';
import { type Source, sourceError } from '../source-error.js';
import { rewriteClass } from './classes.js';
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

/**
 * Rewrites what specs add to TypeScript into calls of the runtime. Gives undefined for a file that has none of it, and
 * throws a SyntaxError with file, line and code frame for a spec that could not do what it says.
 */
export function transform(source: Source): Transformed | undefined {
  if (!MAY_HOLD_SPECS.test(source.text)) return undefined;
  const { program, errors } = parseLinked(source);
  refuseBadSyntax(source, errors, program.body.length === 0);
  const file = new SpecFile(source, program);
  walk(program, (node) => {
    if (node.type === 'ClassDeclaration' || node.type === 'ClassExpression') rewriteClass(file, node);
  });
  return file.finish();
}

/** What the parser can read past is left for the compiler to judge, since that lets type errors through. */
function refuseBadSyntax(source: Source, errors: OxcError[], isFatal: boolean): void {
  const [first] = errors;
  if (first && isFatal && /specbean|@Spec\b/.test(source.text)) {
    throw sourceError(source, first.labels[0]?.start ?? 0, first.message);
  }
}
