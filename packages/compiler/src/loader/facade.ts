import type { Node } from 'oxc-parser';
import { remembered } from '../cache/entries.js';
import { parse, walk } from '../transform/syntax.js';
import { peek } from './compile.js';

/**
 * An ES module that stands for a CommonJS one. Node would look for the export names in the TypeScript, and given the
 * JavaScript would run it with a `require` of its own, apart from the modules that are already loaded.
 */
export function facadeOf(file: string, isMain = false): string {
  const code = peek(file, 'commonjs');
  const { names, stars } = remembered('exports', file, code, () => exportsOf(code));
  const path = JSON.stringify(file);
  const call = isMain ? `_load(${path}, null, true)` : `createRequire(${path})(${path})`;
  const loader = `import Module from 'node:module'; export default Module.${call};`;
  return [
    `import exported from ${JSON.stringify(`data:text/javascript,${encodeURIComponent(loader)}`)};`,
    'export default exported;',
    ...stars.map((specifier) => `export * from ${JSON.stringify(specifier)};`),
    ...names.map((name, index) => {
      const quoted = JSON.stringify(name);
      return `const _${index} = exported[${quoted}]; export { _${index} as ${quoted} };`;
    }),
  ].join('\n');
}

function exportsOf(code: string): { names: string[]; stars: string[] } {
  const textOf = (node: Node | undefined): string => (node ? code.slice(node.start, node.end) : '');
  const nameOf = (node: Node | undefined): string => (node?.type === 'Literal' ? String(node.value) : textOf(node));
  const isExports = (node: Node | undefined): boolean => /^(module\.)?exports$/.test(textOf(node));
  const names = new Set<string>();
  const stars: string[] = [];
  walk(parse({ file: 'compiled.js', text: code }).program, (node) => {
    if (node.type === 'AssignmentExpression') {
      const { left, right } = node;
      if (left.type === 'MemberExpression' && isExports(left.object)) names.add(nameOf(left.property));
      if (!isExports(left) || right.type !== 'ObjectExpression') return;
      for (const property of right.properties) if (property.type === 'Property') names.add(nameOf(property.key));
    } else if (node.type === 'CallExpression') {
      const [first, second] = node.arguments;
      const callee = textOf(node.callee);
      if (callee === 'Object.defineProperty' && isExports(first)) names.add(nameOf(second));
      if (callee === '__exportStar' && first?.type === 'CallExpression') stars.push(nameOf(first.arguments[0]));
    }
  });
  names.delete('default');
  return { names: [...names], stars };
}
