import assert from 'node:assert/strict';
import fc from 'fast-check';
import { table } from '../../src/data/index.js';

describe('table', () => {
  const ROWS = [
    { a: 1, b: 'x|y', größe: -2.5 },
    { a: null, b: "it's 日本", größe: true },
  ];
  const forms = {
    plain: `a | b || größe\n1 | 'x|y' || -2.5\nnull | "it's 日本" || true`,
    'CRLF, tabs and blank lines': `\r\n\ta\t|\tb\t|\tgröße\r\n\r\n1\t|\t'x|y'\t|\t-2.5\r\n \t\r\nnull|'it\\'s 日本'|true\r\n`,
    comments: `// it's | a table\na | b | größe // names\n  // 0 | 0 | 0\n1 | 'x|y' | -2.5\nnull | "it's 日本" | true // last`,
    Markdown: `| a | b | größe |\n|:-|:---:|--:|\n| 1 | 'x|y' | -2.5 |\n| null | "it's 日本" | true |`,
    'a byte-order mark, hard spaces and drawn rules': `\ufeffa\u00a0| b | größe\n--+---+---\n1 | 'x|y' | -2.5\n-----------\nnull | "it's 日本" | true`,
  };
  for (const [form, text] of Object.entries(forms)) {
    it(`reads ${form}`, () => assert.deepEqual([...table(text)], ROWS));
  }

  it('takes any value in ${}, but none in a comment', () => {
    const double = (n) => n * 2;
    assert.deepEqual(
      [
        ...table`
      f         | text
      // ${1} | ${2}
      ${double} | ${'a | b'}
    `,
      ],
      [{ f: double, text: 'a | b' }],
    );
  });

  it('reads one column, bare or with a filler', () => {
    assert.deepEqual([[...table('a\n1\n2')], [...table('a | _\n1 | _')]], [[{ a: 1 }, { a: 2 }], [{ a: 1 }]]);
  });

  it('reads numbers and escapes as JavaScript does, and keeps a backslash that escapes nothing', () => {
    const rows = table`v\n1_000\n.5\n-0\n+1e3\n0xff\n-12n\nNaN\n-Infinity\nundefined\n'a\tb\n\u00e9\u{1F600}\\'\n'//\d'`;
    assert.deepEqual(
      [...rows].map(({ v }) => v),
      [1000, 0.5, -0, 1000, 255, -12n, NaN, -Infinity, undefined, 'a\tb\né😀\\', '//\\d'],
    );
  });

  const faults = {
    'a | b\n1 | 2\n3 | yes':
      "row 2, column 2 (b): yes is a bare word. Write 'yes' for a string, or ${yes} for an expression.\n\n  3 | yes",
    'a\nprocess.exit(1)':
      "row 1, column 1 (a): process.exit(1) is a bare word. Write 'process.exit(1)' for a string, or ${process.exit(1)} for an expression.\n\n  process.exit(1)",
    'a | b\n1 2 | 3':
      'row 1, column 1 (a): 1 2 is more than one value. Put it in quotes or in one ${}, or add the missing |.\n\n  1 2 | 3',
    'a | b\n1': 'row 1, column 2 (b): the row has 1 cell, but the header has 2.\n\n  1',
    'a | b\n1 | 2 | 3': 'row 1, column 3: the row has 3 cells, but the header has 2.\n\n  1 | 2 | 3',
    'a | b | c\n1 | | 3': "row 1, column 2 (b): the cell is empty. Write undefined, null or ''.\n\n  1 | | 3",
    "a | b\n'open | 2":
      "row 1, column 1 (a): a quote is not closed. Close it; a ${} cannot stand inside quotes.\n\n  'open | 2",
    'a | a\n1 | 2': 'the header, column 2: a is repeated. Rename one.\n\n  a | a',
    '1 | 2\n3 | 4': 'the header, column 1: 1 is no name for a data variable.\n\n  1 | 2',
    'zip\n01234':
      "row 1, column 1 (zip): 01234 would lose its leading zero. Remove it, or write '01234' for a string.\n\n  01234",
    'id\n9007199254740993':
      "row 1, column 1 (id): 9007199254740993 has more digits than a number holds. Write 9007199254740993n for a bigint, or '9007199254740993' for a string.\n\n  9007199254740993",
    'a\n1\n-': "row 2, column 1 (a): - is a bare word. Write '-' for a string, or ${-} for an expression.\n\n  -",
  };
  for (const [text, message] of Object.entries(faults)) {
    it(`refuses ${JSON.stringify(text)}`, () =>
      assert.throws(() => [...table(text)], { message: `in its table, ${message}` }));
  }

  it('reads back what is printed, in any style', () => {
    const tricky = fc.string({ unit: fc.constantFrom(...'|\'"\\/ -n\n\t${}é日'.split('')) });
    const cell = fc.oneof(
      fc.double(),
      fc.integer(),
      fc.bigInt(),
      fc.boolean(),
      fc.constantFrom(null, undefined),
      tricky,
      fc.string({ unit: 'grapheme' }),
    );
    const data = fc.uniqueArray(fc.constantFrom('a', 'b2', '$c', 'größe', '名前'), { minLength: 1 }).chain((names) =>
      fc.array(fc.record(Object.fromEntries(names.map((name) => [name, cell])), { noNullPrototype: true }), {
        minLength: 1,
        maxLength: 5,
      }),
    );
    const style = fc.record({
      separator: fc.constantFrom('|', ' | ', '\t||\t'),
      newline: fc.constantFrom('\n', '\r\n', '\n\n', "\n // it's | a comment\n"),
      quote: fc.constantFrom("'", '"'),
      outer: fc.constantFrom('', '|'),
      rule: fc.boolean(),
    });
    const property = fc.property(data, style, (rows, { separator, newline, quote, outer, rule }) => {
      const print = (value) => {
        if (typeof value !== 'string')
          return typeof value === 'bigint' ? `${value}n` : Object.is(value, -0) ? '-0' : String(value);
        const json = JSON.stringify(value);
        return quote === '"' ? json : `'${json.slice(1, -1).replaceAll("'", "\\'")}'`;
      };
      const names = Object.keys(rows[0]);
      const lines = [
        names,
        ...(rule ? [names.map(() => '---')] : []),
        ...rows.map((row) => names.map((name) => print(row[name]))),
      ];
      assert.deepEqual([...table(lines.map((cells) => outer + cells.join(separator) + outer).join(newline))], rows);
    });
    fc.assert(property, { seed: 20261218, numRuns: 1000 });
  });
});
