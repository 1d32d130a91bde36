/** The app, and its specs up to the given iteration, with one line for each bean and each spec. */
export function describePlan({ app, specs }, spec, row) {
  const earlier = specs.slice(0, specs.indexOf(spec));
  return [
    ...app.beans.map(describeBean),
    ...(app.child ? [`A child container is made ${app.child}.`] : []),
    ...earlier.map((each) => describeSpec(each, each.iterations)),
    describeSpec(spec, spec.iterations.slice(0, row + 1)),
  ].join('\n');
}

function describeBean({ name, aliasOf, provider, scope, shape, classOf, holds = [], makes, ...bean }) {
  if (aliasOf) return `'${name}': alias of ${aliasOf}`;
  const traits = [
    `${scope} ${provider}`,
    shape ?? `of the class ${classOf}`,
    bean.boundIn !== 'root' && (bean.boundIn === 'both' ? 'bound in the child too' : 'bound only in the child'),
    bean.isEarly && 'resolved at boot',
    ...holds.map((hold) => `keeps ${hold.bean} (${hold.keeps}, ${hold.store})`),
    makes && `makes its own ${makes.bean} when ${makes.when}`,
  ];
  return `${bean.hasClassToken ? name : `'${name}'`}: ${traits.filter(Boolean).join(', ')}`;
}

function describeSpec({ name, definition, swaps }, iterations) {
  const doubles = swaps.map(
    ({ bean, double, isAnswered, adds }) => `${isAnswered ? 'answered ' : ''}${double} ${bean}${adds ? ' (add)' : ''}`,
  );
  const asked = iterations.map((asks) => asks.map(({ bean, from }) => `${bean} from ${from}`).join(', '));
  return `${name} on app ${'ab'[definition]} with ${doubles.join(' and ') || 'no double'} asks ${asked.join(' | ')}`;
}
