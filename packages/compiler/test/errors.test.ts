import assert from 'node:assert/strict';
import { transform } from '@specbean/compiler';

const IMPORTS = `import { Spec, Feature, Where, Shared, SpecBean, Verify, calls, eventually, old, thrown } from 'specbean';`;
const compile = (code) => transform({ file: '/app/a.spec.ts', text: `${IMPORTS}\n${code}` });
const inSpec = (members) => `@Spec class A {\n${members}\n}`;
const inFeature = (body) => inSpec(`async f() { ${body} }`);

/** The code marks with ‸ where the error must point. */
function assertRefused(code, problem) {
  const before = code.slice(0, code.indexOf('‸')).split('\n');
  const place = `/app/a.spec.ts:${before.length + 1}:${before.at(-1).length + 1}`;
  assert.throws(
    () => compile(code.replace('‸', '')),
    (error: Error) => (assert.equal(error.message.split('\n')[0], `${place}: ${problem}`), true),
  );
}

const NO_SPEC =
  'A has features but no @Spec, so they would never run. Add @Spec, or make it abstract if it is a base class.';
const JOINED = 'JavaScript joins this description to the code after it. End the description with a semicolon.';
const IDLE =
  'Nothing checks this condition. Move it to a then: or expect: block, write check(…) around it, or decorate its method with @Verify.';
const MIXED =
  'This must run after the when:, but it shares a statement with an interaction, which must run before it. ' +
  'Give each its own loop or if, or put code that only prepares interactions in interaction(() => { … }).';
const LATE =
  'An interaction counts only the calls made after it, and none can follow this one, so it cannot fail. ' +
  'Declare it before the action, or in a then: block.';
const notYet = (name) => `and ${name} does not exist yet at that time. Declare ${name} in given:.`;
const noFeature = (what) => `${what} cannot be a feature, so its blocks would never run. Move them to a plain method.`;
const afterLabel = (word) =>
  `JavaScript does not allow ${word} right after a label. Write when:; or give the block a description: when: 'what happens';`;

const REFUSED = [
  ['class ‸A { f() { expect: true; } }', NO_SPEC],
  ['class ‸A { @Feature() f() {} }', NO_SPEC],
  ['function f() { class ‸A { @Where([]) f() {} } }', NO_SPEC],
  ['@Other ‸@Spec class A {}', 'A: @Spec must be the topmost decorator. Move it above the others.'],
  [
    inSpec('@Shared(() => 1) x = ‸2;'),
    'This @Shared field has two initialisers. Remove this one, or the argument of @Shared.',
  ],
  [
    `import type { Clock } from './clock';\n${inSpec('@SpecBean clock!: ‸Clock;')}`,
    'Clock is imported as a type, so it does not exist at run time and cannot say which bean is meant. ' +
      'If it is a class, remove the word type from its import; otherwise give the decorator the token.',
  ],
  [
    inSpec('f() { expect: true; }\n‸"f"() {}'),
    "This replaces the earlier feature 'f', which would never run. Rename one.",
  ],
  [
    inSpec("‸'is lost'() { a(); }"),
    'This method has no block label, so it would never run. Give it one, or add @Feature.',
  ],
  [inFeature('expect: ‸a.b = 2;'), 'This expect: block only assigns, so it checks nothing. Did you mean ===?'],
  [inSpec('‸setup() { given: 1; }'), noFeature('The fixture setup()')],
  [inSpec('static ‸f() { expect: true; }'), noFeature('A static method')],
  [inSpec('*‸f() { expect: true; }'), noFeature('A generator')],
  [
    inSpec('[‸next()]() { expect: true; }'),
    'The name of a feature is read twice, so it cannot have effects. Put it in a constant first.',
  ],
  [inSpec('‸@Verify f() { expect: true; }'), '@Verify marks a helper method, not a feature. Remove it.'],
  [inSpec('f = () => { ‸expect: true; };'), 'expect: only starts a block at the top level of a method. Move it there.'],
  [
    inFeature('when: a(); if (b) { ‸then: c; }'),
    'then: only starts a block at the top level of a method. Move it there.',
  ],
  [inFeature('when: a(); ‸than: b;'), 'than: is not a block label. Did you mean then:?'],
  [inFeature('‸Expect: b;'), 'Expect: is not a block label. Did you mean expect:?'],
  [
    inFeature('‸arrange: b;'),
    'arrange: is not a block label. Use one of given: setup: when: then: expect: and: cleanup:',
  ],
  [
    inFeature('expect: a; ‸where: b;'),
    'There is no where: block. Give the feature its data with the decorator @Where.',
  ],
  [
    inFeature('‸then: a;'),
    'then: cannot be the first block; what can stand here is given:, when:, expect: or cleanup:',
  ],
  [inFeature('when: a(); ‸expect: b;'), 'expect: cannot follow when:; what can stand here is and: or then:'],
  [inFeature('cleanup: a(); ‸expect: b;'), 'expect: cannot follow cleanup:; what can stand here is and:'],
  [inFeature('given: a(); ‸when: b();'), 'This when: has no then:, so nothing is checked. Add a then: block.'],
  [inFeature('when: ‸const a = 1; then: a;'), afterLabel('const')],
  [inFeature('when: // acts\n‸let a = 1; then: a;'), afterLabel('let')],
  [inFeature("expect: 'holds'‸\n[a].includes(b)"), JOINED],
  [inFeature("expect: 'holds'‸\n(a as any).b === 1"), JOINED],
  [inFeature("expect: 'holds'‸\n`${a}` === b"), JOINED],
  [inFeature("expect: 'holds'‸\n-a < b"), JOINED],
  [
    inFeature('expect: ‸a === 1, b === 2;'),
    'Only the last of these would be checked. Separate conditions with semicolons, not commas.',
  ],
  [
    inFeature('expect: ‸expect(a);'),
    'expect(…) alone checks nothing. Add a matcher, or write the condition without expect.',
  ],
  [inFeature('given: ‸a === 1;'), IDLE],
  [inFeature('expect: void list.forEach((a) => { ‸a > 0; });'), IDLE],
  [inSpec('helper(a) { ‸!a; }'), IDLE],
  [
    inFeature('when: if (a) ‸return; then: b;'),
    'This return would let the feature pass with nothing checked. Remove it.',
  ],
  [
    inFeature('expect: ‸return a;'),
    'Nothing checks what a feature returns. Remove the word return, or write await for it.',
  ],
  [
    inFeature('expect: ‸thrown();'),
    'thrown() looks back at a when:, so it can only stand in a then: block. Move it there.',
  ],
  [
    inSpec('helper() { return ‸old(1); }'),
    'old() looks back at a when:, so it can only stand in a then: block. Move it there.',
  ],
  [inFeature('when:; const a = 1; then: old(‸a);'), `old() is evaluated before the when: runs, ${notYet('a')}`],
  [inFeature('when:; then: for (const a of b) old(‸a.n);'), `old() is evaluated before the when: runs, ${notYet('a')}`],
  [
    inFeature('when:; const id = a(); then: calls(1, m).b({ ‸id });'),
    `Interactions are declared before the when: runs, ${notYet('id')}`,
  ],
  [
    inFeature('when:; then:; const id = 1; { calls(1, m).b(‸id); }'),
    `Interactions are declared before the when: runs, ${notYet('id')}`,
  ],
  [
    inFeature('when: this.id = a(); then: calls(0, m).b(‸this.id);'),
    'Interactions are declared before the when: runs, so this one would not see the value that this.id gets there. ' +
      'Assign it in given:, use a captor(), or write old(this.id) if the earlier value is meant.',
  ],
  [inFeature('when:; then: for (const a of b) { calls(1, m).c(a); ‸a.done; }'), MIXED],
  [inFeature('when:; then: if (a) calls(1, m).c(); else ‸thrown();'), MIXED],
  [
    inSpec('forbid() { calls(0, m); }\nf() { when: a(); then: ‸this.forbid(); }'),
    'This call declares interactions, which here would come too late to count any call. In a then: block write interaction(() => …) around it.',
  ],
  [
    inFeature('when:; then: await eventually(‸() => { calls(0, m).a(); });'),
    'An interaction in eventually() would miss the calls made before it. Declare it outside.',
  ],
  [
    inFeature('when:; ‸using a = b(); then: thrown();'),
    'In a when: that may throw, this would be disposed of before then:. Declare it in given:.',
  ],
  [inFeature('given: a(); expect: ‸calls(0, m).b(); c.d === 1;'), LATE],
  [inSpec('@Feature f() { a(); ‸calls([0, 1], m).b(); }'), LATE],
  [`it('a', async () => { const c = await a(); ‸calls(0, m).b(); expect(c.d).toBe(1); });`, LATE],
  [`test.each([1])('a', () => { expect(a()).toBe(1); calls(1, m).c(); ‸calls(atMost(1), m).b(); });`, LATE],
  [inSpec(`isPaid(a) { ‸a.tags.includes('paid'); }\nf() { expect: this.isPaid(b); }`), IDLE],
  [
    inFeature('expect: ‸console.assert(a);'),
    'console.assert only prints, and fails nothing. Write the condition without it.',
  ],
  [
    inFeature('expect: a.every(‸async (b) => b > 5);'),
    'every() takes the promise of an async callback for true. Use a for loop, or await verifyEach(…).',
  ],
];

describe('the transform accepts', () => {
  for (const code of [
    `it('a', async () => { await a(); calls(0, m).b(); await c(); });`,
    `it('a', async () => { await a(); calls(0, m).b(); expect(await c()).toBe(1); });`,
    `it('a', () => { a(); calls(0, m).b(); expect(() => c()).toThrow(); });`,
    `beforeEach(() => { a(); calls(0, m).b(); });`,
    inFeature('given: a(); calls(0, m).b(); expect: c() === 1;'),
    inFeature('expect: await stream.every(async (b) => b > 5);'),
    inSpec(`@Verify isPaid(a) { a.tags.includes('paid'); }\nf() { expect: this.isPaid(b); }`),
  ]) {
    it(code.replaceAll('\n', ' '), () => assert.doesNotThrow(() => compile(code)));
  }
});

describe('the transform refuses', () => {
  for (const [code, problem] of REFUSED) it(code.replaceAll('\n', ' '), () => assertRefused(code, problem));

  it('with file, line and a code frame', () => {
    assert.throws(() => compile('@Spec class A {\n  f() {\n\twhen: a();\n\tthan: b;\n  }\n}\n'), {
      name: 'SyntaxError',
      message: `/app/a.spec.ts:5:2: than: is not a block label. Did you mean then:?

  3 |   f() {
  4 | \twhen: a();
> 5 | \tthan: b;
    | \t^
  6 |   }
`,
    });
  });
});

describe('the transform leaves alone', () => {
  for (const text of [
    'export const rule = { when: 1, then: 2 };',
    'class Job { run() { cleanup: for (;;) { when: for (;;) { if (a) continue when; break cleanup; } } } }',
    `import { Spec, Shared } from 'another-library'; @Spec class A { @Shared x = 1; }`,
    'function check(a) {} check(1 === 2); a === b;',
    'check(; // does not parse, which the compiler will say',
  ]) {
    it(text, () => assert.equal(transform({ file: '/app/a.ts', text }), undefined));
  }
});
