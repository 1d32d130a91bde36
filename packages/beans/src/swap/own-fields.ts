// Only its source tells whether a class took an object off a bean or merely imports the same one. That is asked just
// of a consumer that was built before specbean knew the app.
import { ancestorsOf, requireDependency } from '@specbean/mock';
import type * as Oxc from 'oxc-parser';

const byPrototype = new WeakMap<object, Set<string>>();

/** Whether the holder's class fills the field only with what it makes, or finds in its module. */
export function isOwnField(holder: object, key: string): boolean {
  return ancestorsOf(holder).some((prototype) => {
    const fields = byPrototype.get(prototype) ?? ownFieldsOf(Reflect.get(prototype, 'constructor'));
    byPrototype.set(prototype, fields);
    return fields.has(key);
  });
}

function ownFieldsOf(type: unknown): Set<string> {
  if (typeof type !== 'function') return new Set();
  const { parseSync, Visitor } = requireDependency('oxc-parser') as typeof Oxc;
  const { program } = parseSync('class.js', `(${Function.prototype.toString.call(type)})`);
  const assigned: [field: string, value: Oxc.Node][] = [];
  const declared: Oxc.Node[] = [];
  const names: (Oxc.Span & { name: string })[] = [];
  const noteParameters = ({ params }: { params: Oxc.Node[] }): void => void declared.push(...params);
  new Visitor({
    FunctionExpression: noteParameters,
    ArrowFunctionExpression: noteParameters,
    VariableDeclarator: ({ id }) => void declared.push(id),
    Identifier: (node) => void names.push(node),
    PropertyDefinition({ key, value }) {
      if (value && key.type === 'Identifier') assigned.push([key.name, value]);
    },
    AssignmentExpression({ left, right }) {
      const isField = left.type === 'MemberExpression' && left.object.type === 'ThisExpression';
      if (isField && left.property.type === 'Identifier') assigned.push([left.property.name, right]);
    },
  }).visit(program);
  const locals = new Set(
    names
      .filter((each) => declared.some(({ start, end }) => each.start >= start && each.end <= end))
      .map(({ name }) => name),
  );
  const isGiven = (value: Oxc.Node): boolean => {
    if (value.type === 'Identifier') return locals.has(value.name);
    if (value.type === 'MemberExpression') return isGiven(value.object);
    if (value.type === 'CallExpression') return [value.callee, ...value.arguments].some(isGiven);
    if (value.type === 'ParenthesizedExpression') return isGiven(value.expression);
    if (value.type === 'SequenceExpression') return value.expressions.some(isGiven);
    return !['NewExpression', 'ObjectExpression', 'ArrayExpression', 'Literal'].includes(value.type);
  };
  const given = new Set(assigned.filter(([, value]) => isGiven(value)).map(([field]) => field));
  return new Set(assigned.map(([field]) => field).filter((field) => !given.has(field)));
}
