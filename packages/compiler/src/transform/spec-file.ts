import type { CallExpression, Decorator, Node, Program, Span } from 'oxc-parser';
import { type Source, sourceError } from '../source-error.js';
import { Editor } from './editor.js';
import { type Origin, originOf } from './origins.js';
import { type Lead, specbeanNameOf } from './reexports.js';
import { unwrap } from './syntax.js';

/** How generated code names the runtime. */
export const RUNTIME = '__specbean()';

/** Hoisted, so that it can stand at the end and leave the user's lines where they are. */
const FOOTER = `
var __specbeanRuntime, __specbeanPlaces;
function __specbean() { return __specbeanRuntime ??= globalThis[globalThis.Symbol.for('specbean.runtime')]; }
function __specbeanAt(place, callee, method) { return (__specbeanPlaces ??= [])[place] ??= __specbean().atOnePlace(callee, method); }
`;

/** The functions that want to know the place from which they are called. */
const TAKING_SITES = new Set(['calls', 'Mock', 'Stub', 'Spy']);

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
  #places = 0;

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
    const name = this.#nameOf(origin);
    if (name === undefined || !NAMES.has(name)) return undefined;
    if (!this.#firstOrigin?.statement) this.#firstOrigin = origin;
    return name;
  }

  /** Which of specbean's functions the node calls, if it is a call. */
  calleeOf(node: Node): string | undefined {
    return node.type === 'CallExpression' ? this.exportOf(node.callee) : undefined;
  }

  /** Lets a call that captures its place do so only the first time. */
  markPlace(call: CallExpression): void {
    const origin = originOf(call.callee);
    if (!origin || !TAKING_SITES.has(this.#nameOf(origin) ?? '')) return;
    const method = methodCalledOn(call);
    this.editor.wrap(call.callee, `__specbeanAt(${this.#places++}, `, method ? `, ${JSON.stringify(method)})` : ')');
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
    return this.editor.finish(this.source.file, FOOTER);
  }

  #nameOf(origin: Origin): string | undefined {
    const key = [origin.specifier, ...origin.path].join(' ');
    if (!this.#names.has(key)) this.#names.set(key, specbeanNameOf(origin, this.source.file, this.leads));
    return this.#names.get(key);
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

/** `send` for the first call in `calls(1, mailer).send()`. */
function methodCalledOn(call: CallExpression): string | undefined {
  const member = call.parent;
  if (member?.type !== 'MemberExpression' || member.object !== call || member.property.type !== 'Identifier')
    return undefined;
  const isCalled = member.parent?.type === 'CallExpression' && member.parent.callee === member;
  return isCalled && !member.computed ? member.property.name : undefined;
}

/** These may stand before the word `export`, outside of the statement's span. */
function decoratorsOf(statement: Node): Decorator[] {
  const declaration = 'declaration' in statement ? statement.declaration : statement;
  return declaration?.type === 'ClassDeclaration' ? declaration.decorators : [];
}
