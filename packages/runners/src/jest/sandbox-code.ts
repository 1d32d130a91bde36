import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chainMaps, parse, toCommonJs, walk, type Transformed } from '@specbean/compiler';
import { MagicString } from 'magic-string';
import type { Node } from 'oxc-parser';

const HOISTED = ['mock', 'unmock', 'deepUnmock', 'enableAutomock', 'disableAutomock'];
const MAY_HOIST = new RegExp(`\\.\\s*(${HOISTED.join('|')})\\s*\\(`);

/** Jest wraps CommonJS in a function with these parameters. An ES module is free to declare them itself. */
const WRAPPER = ['require', 'module', 'exports', '__dirname', '__filename', 'jest'];
const MAY_SHADOW = new RegExp(`\\b(const|let|var|function)\\b[^=(;]*\\b(${WRAPPER.join('|')})\\b`);

type Step = (code: string, file: string) => Transformed | undefined;

/** Makes JavaScript fit for jest's sandbox, as its usual transformers do. */
export function forSandbox(
  file: string,
  { code, map }: { readonly code: string; readonly map?: string },
  isModule: boolean,
): { readonly code: string; readonly map?: string } {
  const maps = map ? [map] : [];
  const text = map ? (JSON.parse(map) as { sourcesContent: string[] }).sourcesContent[0] : code;
  const steps: Step[] = isModule ? [] : [replaceImportMeta, renameShadows, convertModule, hoistMocks];
  for (const step of steps) {
    const result = step(code, file);
    if (!result) continue;
    code = result.code;
    maps.unshift(result.map);
  }
  return maps.length > 0 ? { code, map: chainMaps(file, text ?? '', maps) } : { code };
}

/** Counts `import()` too, which needs a flag of Node's in the sandbox. */
export function hasModuleSyntax(file: string, code: string): boolean {
  if (!/\b(import|export)\b/.test(code)) return false;
  const { module } = parseCode(code, file);
  return module.hasModuleSyntax || module.dynamicImports.length > 0;
}

export function isEsModule(file: string, code: string): boolean {
  return /\b(import|export)\b/.test(code) && parseCode(code, file).module.hasModuleSyntax;
}

function replaceImportMeta(code: string, file: string): Transformed | undefined {
  const metas = code.includes('import.meta') ? parseCode(code, file).module.importMetas : [];
  const editor = new MagicString(code);
  const meta = JSON.stringify({ url: pathToFileURL(file).href, filename: file, dirname: dirname(file) });
  for (const { start, end } of metas) editor.update(start, end, `(${meta})`);
  return edited(editor);
}

function renameShadows(code: string, file: string): Transformed | undefined {
  if (!MAY_SHADOW.test(code)) return undefined;
  const { program, module } = parseCode(code, file);
  if (!module.hasModuleSyntax) return undefined;
  const shadows = new Set<string>();
  const declared = program.body.flatMap((node): Node[] => {
    if (node.type === 'VariableDeclaration') return node.declarations.map(({ id }) => id);
    return node.type === 'FunctionDeclaration' && node.id ? [node.id] : [];
  });
  for (const pattern of declared) eachVariable(pattern, (name) => WRAPPER.includes(name) && shadows.add(name));
  const shorthands = new Set<number>();
  walk(program, (node) => {
    if (node.type === 'Property' && node.shorthand) shorthands.add(node.start);
  });
  const editor = new MagicString(code);
  eachVariable(program, (name, { start, end }, parent) => {
    if (!shadows.has(name)) return;
    const isShorthand = shorthands.has(start);
    const isBareExport = parent?.type === 'ExportSpecifier' && parent.exported.start === start;
    editor.update(start, end, `${isShorthand ? `${name}: ` : ''}${name}$own${isBareExport ? ` as ${name}` : ''}`);
  });
  return edited(editor);
}

/** Visits the identifiers that are variables, and not the names of members or exports. */
function eachVariable(root: Node, visit: (name: string, node: Node, parent: Node | undefined) => unknown): void {
  walk(root, (node, parent) => {
    if (node.type !== 'Identifier') return;
    const { key, property, exported, imported, computed } = (parent ?? {}) as Record<string, unknown>;
    if (computed || ![key, property, exported, imported].includes(node)) visit(node.name, node, parent);
  });
}

function convertModule(code: string, file: string): Transformed | undefined {
  return hasModuleSyntax(file, code) ? toCommonJs(code) : undefined;
}

/** `jest.mock()` and its kin must run before the imports above them. */
function hoistMocks(code: string, file: string): Transformed | undefined {
  if (!MAY_HOIST.test(code)) return undefined;
  const editor = new MagicString(code);
  walk(parseCode(code, file).program, (node) => {
    if (node.type !== 'Program' && node.type !== 'BlockStatement') return;
    const statements = (node.body as Node[]).filter((each) => !('directive' in each && each.directive));
    const textOf = ({ start, end }: Node): string => code.slice(start, end);
    const mocks = statements.filter((each) => each.type === 'ExpressionStatement' && isMocking(each.expression));
    if (mocks.length === 0) return;
    // The compiler's helpers come before the imports, and a factory may use them.
    const isEarly = (each: Node): boolean =>
      /^(var __\w+ = \(this && |Object\.defineProperty\(exports, "__esModule")/.test(textOf(each)) ||
      /^(const|var) [^=]+= (__\w+\()?require\(["']@jest\/globals["']\)/.test(textOf(each));
    const hoisted = [...statements.filter(isEarly), ...mocks];
    const anchor = statements.find((each) => !hoisted.includes(each));
    if (!anchor) return;
    for (const { start, end } of hoisted.filter((each) => each.start > anchor.start)) {
      editor.appendLeft(end, ';\n').move(start, end, anchor.start);
    }
  });
  return edited(editor);
}

function isMocking(node: Node): boolean {
  if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return false;
  const { object, property } = node.callee;
  if (property.type !== 'Identifier' || !HOISTED.includes(property.name)) return false;
  const last = object.type === 'MemberExpression' ? object.property : object;
  return (last.type === 'Identifier' && last.name === 'jest') || isMocking(object);
}

function parseCode(code: string, file: string): ReturnType<typeof parse> {
  return parse({ file: `${file}.js`, text: code });
}

function edited(editor: MagicString): Transformed | undefined {
  if (!editor.hasChanged()) return undefined;
  return { code: editor.toString(), map: editor.generateMap({ hires: 'boundary', source: 'before' }).toString() };
}
