// What is random about a run: an app and its specs, as plain data.
import fc from 'fast-check';

const NAMES = ['Ant', 'Bee', 'Cat', 'Doe', 'Elk', 'Fox', 'Gnu'];

// An entry that is listed twice is drawn twice as often.
const PROVIDERS = ['class', 'class', 'class', 'class', 'value', 'factory', 'factory', 'memoising factory', 'alias'];
const SCOPES = ['singleton', 'singleton', 'singleton', 'transient', 'request', 'container'];
const PROXIES = ['transparent proxy', 'forwarding proxy', 'binding proxy'];
const TAKEN = ['bound method', 'prototype function'];
const KEPT = ['object', ...TAKEN, 'lookup', 'memoised lookup'];
const STORES = ['field', 'private field', 'closure', 'registry'];
const DOUBLES = ['mock', 'bare mock', 'fake', 'spy', 'spy'];

/** The bean that a name stands for, which differs for an alias. */
export function targetOf(beans, name) {
  const bean = beans.find((each) => each.name === name);
  return bean.aliasOf ? targetOf(beans, bean.aliasOf) : bean;
}

export function drawPlan(seed, target) {
  const dice = diceFor(seed);
  const app = drawApp(dice, target);
  const specs = dice.times(4, 8, (index) => ({ name: `Random${index}`, ...drawSpec(dice, app) }));
  return { app, specs };
}

function diceFor(seed) {
  const [draw] = fc.sample(fc.gen(), { seed, numRuns: 1, unbiased: true });
  const between = (min, max) => min + draw(fc.nat, max - min);
  return {
    oneIn: (odds) => between(1, odds) === 1,
    pick: (list) => (list.length > 0 ? list[between(0, list.length - 1)] : undefined),
    times: (min, max, make) => Array.from({ length: between(min, max) }, (_each, index) => make(index)),
  };
}

function drawApp(dice, target) {
  // Some apps have no unusual part and some have many, so that one refusal does not hide all that lies behind it.
  const odds = dice.pick([0, 6, 6, 3]);
  const rarely = () => odds > 0 && dice.oneIn(odds);
  const hasChild = target.name !== 'Nest' && rarely();
  const app = {
    definitions: rarely() ? 2 : 1,
    child: hasChild ? dice.pick(['at boot', 'on first use', 'for each use']) : undefined,
    beans: [],
  };
  dice.times(3, NAMES.length, (index) => app.beans.push({ name: NAMES[index], ...drawBean(dice, rarely, app) }));
  keepWithinLimits(app.beans, target);
  return app;
}

/** Leaves out what docs/limits.md lists as not guarded. */
function keepWithinLimits(beans, target) {
  const declared = (bean) => beans.find(({ name }) => name === (bean.classOf ?? bean.name));
  const below = (bean) => (declared(bean).holds ?? []).map((hold) => targetOf(beans, hold.bean));
  const isStatic = (bean) => bean.scope === 'singleton' && below(bean).every(isStatic);
  const allBelow = (bean) => below(bean).flatMap((each) => [each, ...allBelow(each)]);
  const hasFunctionFields = (bean) => ['arrows', 'plain object'].includes(declared(bean).shape);
  // The function fields of a scoped instance that is no longer among the latest.
  for (const bean of beans.filter(({ provider }) => provider === 'memoising factory'))
    if (allBelow(bean).some((each) => !isStatic(each) && hasFunctionFields(each))) bean.provider = 'factory';
  const isExisting = target.mode === 'existing';
  // A scoped instance that was built before specbean knew the app.
  if (isExisting) for (const bean of beans) bean.isEarly &&= isStatic(bean);
  // What a factory of tsyringe cached before specbean knew the app, unless a singleton class was given it.
  const isFactory = ({ provider }) => provider.endsWith('factory');
  const hidesFactory = (bean) => isFactory(bean) && allBelow(bean).some(isFactory);
  if (isExisting && target.name === 'tsyringe')
    for (const bean of beans) bean.isEarly &&= !isFactory(bean) && !allBelow(bean).some(hidesFactory);
  const prebuilt = new Set(beans.filter(({ isEarly }) => isExisting && (isEarly || target.name === 'Nest')));
  for (const bean of prebuilt) for (const each of below(bean)) prebuilt.add(each);
  for (const bean of beans) {
    for (const hold of (declared(bean).holds ?? []).filter(({ keeps }) => TAKEN.includes(keeps))) {
      const giver = targetOf(beans, hold.bean);
      const { shape } = declared(giver);
      // A function that was taken before specbean knew the app is seen only in a field of a singleton class.
      const showsFields = bean.provider === 'class' && isStatic(bean) && !PROXIES.includes(declared(bean).shape);
      if (prebuilt.has(bean)) Object.assign(hold, showsFields ? { store: 'field' } : { keeps: 'object' });
      // A function that is on no class's prototype is guarded only for the singletons that take it.
      if (!isStatic(bean) && hasFunctionFields(giver)) hold.keeps = 'object';
      // Nothing tells the class behind a proxy that a factory or a value gives under a string token.
      if (PROXIES.includes(shape) && giver.provider !== 'class' && !giver.hasClassToken) hold.keeps = 'object';
    }
  }
}

/** A bean depends only on earlier ones, so there are no cycles. */
function drawBean(dice, rarely, { beans, child }) {
  const provider = dice.pick(PROVIDERS.filter((each) => each !== 'alias' || beans.length > 0));
  const inRoot = beans.filter(({ boundIn }) => boundIn !== 'child');
  if (provider === 'alias') return { provider, aliasOf: dice.pick(inRoot).name, boundIn: 'root' };

  const scope = provider === 'value' ? 'singleton' : dice.pick(SCOPES);
  const withClass = inRoot.filter(({ shape, classOf }) => shape && shape !== 'plain object' && !classOf);
  if (provider !== 'value' && withClass.length > 0 && rarely())
    return { provider, scope, classOf: dice.pick(withClass).name, boundIn: 'root' };

  const boundIn = child && beans.length > 0 ? dice.pick(['root', 'both', 'child']) : 'root';
  const shapes = ['prototype', 'prototype', 'inherited', 'arrows', ...(provider === 'class' ? [] : ['plain object'])];
  const shape = dice.pick(rarely() ? PROXIES : shapes);
  const reachable = provider === 'value' || beans.length === 0 ? [] : boundIn === 'child' ? beans : inRoot;
  const holds = dice.times(Math.min(reachable.length, 1), Math.min(reachable.length, 2), () => ({
    bean: dice.pick(reachable).name,
    keeps: rarely() ? dice.pick(KEPT) : 'object',
    store: rarely() ? dice.pick(STORES) : 'field',
  }));
  const makes = rarely() && dice.pick(withClass.filter((each) => each.holds.length === 0));
  return {
    provider,
    scope,
    shape,
    boundIn,
    holds,
    hasClassToken: shape !== 'plain object' && !dice.oneIn(3),
    makes: makes ? { bean: makes.name, when: dice.pick(['built', 'called']) } : undefined,
    isEarly: boundIn !== 'child' && rarely(),
  };
}

function drawSpec(dice, app) {
  const swaps = dice.times(dice.oneIn(2) ? 0 : 1, 2, () => drawSwap(dice, app));
  const beanOf = (swap) => targetOf(app.beans, swap.bean);
  return {
    definition: app.definitions === 2 ? dice.pick([0, 1]) : 0,
    swaps: swaps.filter((swap, index) => index === 0 || beanOf(swap) !== beanOf(swaps[0])),
    iterations: dice.times(1, 3, () => dice.times(2, 4, () => drawAsk(dice, app))),
  };
}

function drawSwap(dice, { beans }) {
  // The earlier beans have more consumers.
  const { name, boundIn } = dice.pick(dice.oneIn(2) ? beans : beans.slice(0, 3));
  const double = dice.pick(DOUBLES);
  return {
    bean: name,
    double,
    isAnswered: double === 'fake' || !dice.oneIn(double === 'spy' ? 2 : 4),
    adds: boundIn === 'child' && double !== 'spy' && dice.oneIn(2),
  };
}

function drawAsk(dice, { beans, child }) {
  const { name, boundIn, isEarly } = dice.pick(dice.oneIn(2) ? beans : beans.slice(-3));
  const sources = ['root', 'root', 'field', ...(child ? ['child', 'child'] : []), ...(isEarly ? ['boot', 'boot'] : [])];
  return { bean: name, from: boundIn === 'child' ? 'child' : dice.pick(sources) };
}
