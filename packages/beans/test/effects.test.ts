import assert from 'node:assert/strict';
import { runInThisContext } from 'node:vm';
import { effectsOf } from '../src/context/effects.js';

const SOURCES = {
  'only reads': [
    "() => 'a(b) = c'",
    'key => settings[key]',
    '(key) => ({ url: this.url })[key] ?? null',
    'async () => `${this.dir}/files`',
    "(key) => (key === 'a' || key >= 2 ? 1 : Promise.resolve(2))",
    '({ get(key) { /* count++ */ const found = this.all[key]; if (found) return (found); return 0; } }).get',
  ],
  'gives nothing': [
    '(line) => { lines.push(line); }',
    '(line) => void lines.push(line)',
    '() => { if (a) return; b(); }',
  ],
  unknown: [
    '() => count++',
    '() => (count >>= 1)',
    '() => (this.last ??= 1)',
    '(key) => map.get(key)',
    '(key) => find?.(key)',
    '() => items.return()',
    '() => new Folder',
    '() => tag`text`',
    "() => `it's ${next()} o'clock`",
    '(url) => /a:\\/\\//.test(url)',
    '() => `a${`b` + next() + `c`}`',
    '() => [...iterator]',
    '() => { if (next()) throw error; }',
    '(key = next()) => key',
    'function* () { return 1; }',
    '(() => 1).bind(null)',
  ],
};

describe("what a function's source shows of its effects", () => {
  for (const [effects, sources] of Object.entries(SOURCES)) {
    for (const source of sources) {
      it(`${effects}: ${source}`, () => assert.equal(effectsOf(runInThisContext(`(${source})`)), effects));
    }
  }
});
