import assert from 'node:assert/strict';
import { _, not, rest } from '@specbean/conditions';
import fc from 'fast-check';
import { Mock, calls, openSession } from '../src/index.js';

const mock = fc.constantFrom(0, 1);
const method = fc.constantFrom('a', 'ab', 'b');
const value = fc.constantFrom(1, 2);
const declaration = fc.record({
  range: fc.tuple(fc.nat(2), fc.constantFrom(0, 0, 1, Infinity)).map(([min, more]) => [min, min + more]),
  mock: fc.option(mock, { freq: 3 }),
  method: fc.option(fc.oneof(method, fc.constant('a.*')), { freq: 3 }),
  args: fc.option(
    fc.tuple(fc.array(fc.oneof(value, fc.constantFrom('any', 'not 1')), { maxLength: 2 }), fc.boolean()),
    { freq: 2 },
  ),
  responses: fc.uniqueArray(fc.nat(99), { maxLength: 3 }),
});
const callList = fc.array(fc.record({ mock, method, args: fc.array(value, { maxLength: 2 }) }), { maxLength: 6 });
const declarations = fc.array(declaration, { maxLength: 2 });
const program = fc.record({
  given: declarations,
  rounds: fc.array(fc.record({ thens: fc.array(declarations, { minLength: 1, maxLength: 3 }), when: callList }), {
    maxLength: 2,
  }),
  after: callList,
});

/** The matching rules, as plainly as they can be put. Gives each call's answer, and last the verdict. */
function model({ given, rounds, after }) {
  const trace = [];
  const errors = [];
  const scopeOf = (thens) => ({
    reached: 0,
    all: thens.flatMap((block, zone) => block.map((each) => ({ ...each, zone, count: 0 }))),
  });
  const fits = (each, call) => {
    if (each.mock !== null && each.mock !== call.mock) return false;
    if (each.method === null) return true;
    if (each.method === 'a.*' ? !call.method.startsWith('a') : each.method !== call.method) return false;
    if (each.args === null) return true;
    const [wanted, isOpen] = each.args;
    if (isOpen ? call.args.length < wanted.length : call.args.length !== wanted.length) return false;
    return wanted.every((arg, at) => arg === 'any' || (arg === 'not 1' ? call.args[at] !== 1 : arg === call.args[at]));
  };
  const covers = (stub, other) => {
    if (stub.range[1] < Infinity || stub.mock !== other.mock || stub.method !== other.method) return false;
    if (stub.method === null || stub.method === 'a.*') return false;
    const [[taken, takesMore], [named, namesMore]] = [stub, other].map(({ args }) => args ?? [[], true]);
    if (takesMore ? named.length < taken.length : namesMore || named.length !== taken.length) return false;
    return taken.every(
      (arg, at) =>
        arg === 'any' ||
        (typeof named[at] === 'number' && fits({ ...stub, args: [[arg], false] }, { ...stub, args: [named[at]] })),
    );
  };
  const answer = (scopes, call) => {
    const scope = scopes.find(({ all }) => all.some((each) => fits(each, call)));
    if (!scope) return undefined;
    const matching = scope.all.filter((each) => fits(each, call));
    const first = matching.find(({ count, range }) => count < range[1]) ?? matching[0];
    const taker = matching.find((each) => each.range[1] === 0 && covers(first, each)) ?? first;
    taker.count++;
    const error = taker.count > taker.range[1] ? 'TooManyCallsError' : taker.zone < scope.reached && 'WrongOrderError';
    if (error) errors.push(error);
    else scope.reached = taker.zone;
    return error || taker.responses[Math.min(taker.count, taker.responses.length) - 1];
  };
  const verdictOn = ({ all }) =>
    errors[0] ?? (all.some(({ count, range }) => count < range[0]) ? 'TooFewCallsError' : 'passed');
  const outer = scopeOf([given]);
  for (const { thens, when } of rounds) {
    const inner = scopeOf(thens);
    trace.push(...when.map((call) => answer([inner, outer], call)));
    if (verdictOn(inner) !== 'passed') return [...trace, verdictOn(inner)];
  }
  return [...trace, ...after.map((call) => answer([outer], call)), verdictOn(outer)];
}

function engine({ given, rounds, after }) {
  const session = openSession();
  const trace = [];
  const mocks = [Mock<any>(), Mock<any>()];
  const declare = (each) => {
    const target = each.mock === null ? _ : mocks[each.mock];
    let chain = each.method === 'a.*' ? calls(each.range, target, /a.*/) : calls(each.range, target);
    if (each.method !== null && each.method !== 'a.*') chain = chain[each.method];
    if (each.method !== null && each.args !== null) {
      const args = each.args[0].map((arg) => (arg === 'any' ? _ : arg === 'not 1' ? not(1) : arg));
      chain = chain(...args, ...(each.args[1] ? rest : []));
    }
    if (each.responses.length > 0) chain.returns(...each.responses);
  };
  const make = (call) => {
    try {
      trace.push(mocks[call.mock][call.method](...call.args));
    } catch (error) {
      trace.push(error.name);
    }
  };
  try {
    given.forEach(declare);
    for (const { thens, when } of rounds) {
      session.enterScope();
      for (const [zone, block] of thens.entries()) {
        if (zone > 0) session.addBarrier();
        block.forEach(declare);
      }
      when.forEach(make);
      session.leaveScope();
    }
    after.forEach(make);
    session.verify();
    return [...trace, 'passed'];
  } catch (error) {
    return [...trace, error.name];
  } finally {
    session.close();
  }
}

describe('the engine beside a reference model', () => {
  it('gives the same answers and the same verdict', () => {
    const verdicts = new Set<string>();
    const agree = fc.property(program, (each) => {
      const expected = model(each);
      verdicts.add(expected.at(-1));
      assert.deepEqual(engine(each), expected);
    });
    fc.assert(agree, { seed: 5, numRuns: 3000 });
    assert.deepEqual(verdicts, new Set(['passed', 'TooFewCallsError', 'TooManyCallsError', 'WrongOrderError']));
  });
});
