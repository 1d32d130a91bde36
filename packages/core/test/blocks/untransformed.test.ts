import assert from 'node:assert/strict';
import { runInThisContext } from 'node:vm';
import * as core from '@specbean/core';

// Reached by a computed name, which the transform does not follow.
const plain = (name) => Reflect.get(core, name);

describe('without the transform', () => {
  const methodOf = (source) => runInThisContext(`(class extends Object { #own; ${source} })`).prototype.m;

  it('a method with block labels is refused', () => {
    for (const source of [
      `m() { expect: 1 === 2; }`,
      `async m() { const o = { when: 1 }\n expect: 'text'\n await this.#own === super.x }`,
      `m() { return run(function* () { expect: for (;;) {} }); }`,
    ]) {
      assert.equal(
        core.refuseUntransformed(methodOf(source)),
        'has the block label expect:, but ran without the spec transform, so nothing would check its conditions. ' +
          'Run with --require specbean/register.',
      );
    }
  });

  it('what only looks like a label is not', () => {
    const source = `m(when, given) {
      // then: a comment
      const a = { when: 1,
        then: 2 }, b = 'expect: x', c = \`cleanup: \${a}\`, d = /given: /, e = a ? when : given;
      switch (a) { case when: break; }
      setup: for (;;) break setup;
    }`;
    assert.equal(core.refuseUntransformed(methodOf(source)), undefined);
  });

  it('what looks back at a when: fails', () => {
    for (const name of ['thrown', 'notThrown', 'noExceptionThrown', 'old']) {
      assert.throws(() => plain(name)(Error), {
        message:
          `${name}() needs the spec transform, and this code did not get it. Run with --require specbean/register, ` +
          'and call it by the name that it is imported under.',
      });
    }
  });

  it('a @Verify method fails when it is called, under either kind of decorator', () => {
    const legacy = plain('Verify')({}, 'm', { value() {} }).value;
    const standard = plain('Verify')()(() => {}, { kind: 'method' });
    for (const method of [legacy, standard]) assert.throws(method, /^SpecError: @Verify needs the spec transform/);
  });

  it('check, equal and that assert by themselves', () => {
    assert.equal(plain('equal')([1], [1]), true);
    assert.throws(() => plain('equal')([1], [1, 2]), { actual: [1], expected: [1, 2] });
    assert.throws(() => plain('that')(1, 2), {
      message: 'Condition not satisfied:\n\nthat(1, 2)\n\nexpected 2, got 1',
    });
    assert.throws(() => plain('check')([], 'no rows'), { message: 'Condition not satisfied: got [].\n\nno rows' });
  });

  it('a callback must say that it held', async () => {
    await plain('eventually')(() => true);
    assert.throws(() => plain('verify')(1, () => false), { message: 'The callback of verify() gave false.' });
    await assert.rejects(
      plain('eventually')(() => {}),
      /The callback of eventually\(\) did not get the spec transform/,
    );
  });
});
