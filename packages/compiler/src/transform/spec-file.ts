import type { Decorator, Node, Program, Span } from 'oxc-parser';
import { type Source, sourceError } from '../source-error.js';
import { Editor } from './editor.js';
import { type Origin, originOf } from './origins.js';
import { type Lead, specbeanNameOf } from './reexports.js';
import { unwrap } from './syntax.js';

/** How generated code names the runtime. */
export const RUNTIME = '__specbean()';

const RUNTIME_GETTER = `
function __specbean() { return globalThis[globalThis.Symbol.for('specbean.runtime')]; }
`;

/** The names that the transform acts on. */
const NAMES = new Set(
  `Spec Feature Where Shared Verify SpecBean SpecSpy Autowired calls on interaction thrown notThrown
  noExceptionThrown old equal that check verify verifyAll verifyEach eventually satisfying AsyncConditions`.split(
    /\s+/,
  ),
);

/** A file while it is being transformed. */
export class SpecFile {
  readonly editor: Editor;
  /** Statements and calls that have been dealt with as part of something larger. */
  readonly doneStatements = new Set<Span>();
  readonly doneCalls = new Set<Span>();
  readonly #names = new Map<string, string | undefined>();
  #firstOrigin: Origin | undefined;
  #variables = 0;

  constructor(
    readonly source: Source,
    readonly program: Program,
    readonly leads: Lead[],
  ) {
    this.editor = new Editor(source.text);
  }

  /** Which of specbean's exports the expression is, if any. */
  exportOf(expression: Node): string | undefined {
    const origin = originOf(expression);
    if (!origin) return undefined;
    const key = [origin.specifier, ...origin.path].join(' ');
    if (!this.#names.has(key)) this.#names.set(key, specbeanNameOf(origin, this.source.file, this.leads));
    const name = this.#names.get(key);
    if (name === undefined || !NAMES.has(name)) return undefined;
    if (!this.#firstOrigin?.statement) this.#firstOrigin = origin;
    return name;
  }

  /** Which of specbean's functions the node calls, if it is a call. */
  calleeOf(node: Node): string | undefined {
    return node.type === 'CallExpression' ? this.exportOf(node.callee) : undefined;
  }

  /** The first decorator that is one of these of specbean's, bare or called. */
  decorator(node: { decorators: Decorator[] }, ...names: string[]): Decorator | undefined {
    return node.decorators.find(({ expression }) =>
      names.includes(this.calleeOf(unwrap(expression)) ?? this.exportOf(expression) ?? ''),
    );
  }

  textOf({ start, end }: Span): string {
    return this.source.text.slice(start, end);
  }

  newVariable(purpose: string): string {
    return `__${purpose}${this.#variables++}`;
  }

  error(at: Span, problem: string): SyntaxError {
    return sourceError(this.source, at.start, problem);
  }

  finish(): { code: string; map: string } | undefined {
    if (!this.editor.hasEdits) return undefined;
    this.#importRuntime();
    return this.editor.finish(this.source.file, RUNTIME_GETTER);
  }

  /** The compiler drops an import whose uses were all rewritten, and a base class may have had none. */
  #importRuntime(): void {
    const origin = this.#firstOrigin;
    if (origin && !origin.statement) return;
    const first = this.program.body.find((node) => !('directive' in node && node.directive));
    const place = origin?.statement ?? this.program.body.findLast((node) => node.type === 'ImportDeclaration') ?? first;
    if (!place) return;
    const start = Math.min(place.start, ...decoratorsOf(place).map((decorator) => decorator.start));
    this.editor.open(start, `import ${JSON.stringify(origin?.specifier ?? 'specbean')}; `);
  }
}

/** These may stand before the word `export`, outside of the statement's span. */
function decoratorsOf(statement: Node): Decorator[] {
  const declaration = 'declaration' in statement ? statement.declaration : statement;
  return declaration?.type === 'ClassDeclaration' ? declaration.decorators : [];
}
