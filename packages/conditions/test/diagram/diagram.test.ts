import assert from 'node:assert/strict';
import { diffValues, drawDiagram } from '@specbean/conditions';

const draw = (text, values, indent = 0) =>
  drawDiagram(
    { text, indent },
    Object.entries(values).map(([token, value]) => ({ offset: text.indexOf(token), value })),
  );

describe('a diagram', () => {
  it('counts wide characters twice', () => {
    assert.equal(
      draw(`名前 + x === '😀' + y`, { 名前: '山田', x: 1, y: 2 }),
      [`名前 + x === '😀' + y`, '|      |            |', `'山田' 1            2`].join('\n'),
    );
  });

  it('is the same for CRLF and tabs', () => {
    const expected = 'a &&\n|\n1\n  b\n  |\n  0';
    assert.equal(draw('a &&\n      b', { a: 1, b: 0 }, 4), expected);
    assert.equal(draw('a &&\r\n\t\t\tb', { a: 1, b: 0 }, 2), expected);
  });
});

describe('a diff', () => {
  it('of strings spells out what cannot be seen', () => {
    assert.equal(diffValues('a\u00a0b\n', 'a b'), 'actual:   a(\\u{a0})b(\\n)\nexpected: a( -----)b(--)');
  });

  it('of long strings shows the place', () => {
    const [got, wanted] = ['x', 'y'].map((letter) => `${'a'.repeat(1e6)}${letter}${'b'.repeat(1e6)}`);
    const row = (letter) => `…${'a'.repeat(30)}(${letter})${'b'.repeat(169)}…`;
    assert.equal(diffValues(got, wanted), `actual:   ${row('x')}\nexpected: ${row('y')}`);
  });

  it('of texts goes by lines, and leaves out what is far from a change', () => {
    const lines = Array.from({ length: 20 }, (_, index) => String(index));
    assert.equal(
      diffValues(lines.join('\n'), lines.with(10, 'ten').join('\n')),
      '- actual, + expected\n  …\n  7\n  8\n  9\n- 10\n+ ten\n  11\n  12\n  13\n  …',
    );
  });

  it('is bounded', () => {
    const list = (start) => Array.from({ length: 1e5 }, (_, index) => start + index);
    assert.equal(diffValues(list(0), list(1e6)).split('\n').length, 62);
  });

  it('is left out where the values say all', () => {
    assert.equal(diffValues(1, 2), undefined);
    assert.equal(diffValues(new Date(0), new Date(1)), undefined);
  });
});
