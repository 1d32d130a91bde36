import assert from 'node:assert/strict';
import { resolve } from 'node:path';
import { settingsOfModule } from '../src/config/resolution.js';

const FILE = resolve('specbean.config.ts');
const TAG = 'a tag: a string without spaces and without any of , ( ) & | !';
const start = () => {};

const FAULTS = [
  [{ maxRow: 1 }, 'there is no key maxRow. Did you mean maxRows?'],
  [{ report: { Page: 'a' } }, 'there is no key report.Page. Did you mean report.page?'],
  [{ include: { tag: ['a'] } }, 'there is no key include.tag. Did you mean include.tags?'],
  [{ exclude: { files: [] } }, 'there is no key exclude.files. Use any of: tags, baseClasses.'],
  [{ issueUrlPrefix: 'https://a/' }, 'there is no key issueUrlPrefix. Did you mean report.issueUrlPrefix?'],
  [() => ({}), 'it must be an object, but is [Function].'],
  [{ include: ['fast'] }, "include must be an object, but is ['fast']."],
  [{ include: { tags: 'fast' } }, "include.tags must be an array, but is 'fast'."],
  [{ exclude: { tags: ['ok', '!slow'] } }, `exclude.tags[1] must be ${TAG}, but is '!slow'.`],
  [{ exclude: { baseClasses: [undefined] } }, 'exclude.baseClasses[0] must be a class or its name, but is undefined.'],
  [{ filterStackTraces: 'no' }, "filterStackTraces must be true or false, but is 'no'."],
  [{ unrollPattern: 'row' }, "unrollPattern must be a pattern such as '#featureName #iterationIndex', but is 'row'."],
  [{ maxRows: 0 }, 'maxRows must be a whole number from 1, or Infinity, but is 0.'],
  [{ contextCacheSize: 1.5 }, 'contextCacheSize must be a whole number from 1, but is 1.5.'],
  [{ runOrder: 'random' }, "runOrder must be 'declared' or 'failuresFirst', but is 'random'."],
  [{ historyFile: '' }, "historyFile must be a string that is not empty, but is ''."],
  [{ report: true }, 'report must be an object, but is true.'],
  [{ report: { log: true } }, 'report.log must be a string that is not empty, but is true.'],
  [{ report: { issueNamePrefix: 1 } }, 'report.issueNamePrefix must be a string, but is 1.'],
  [
    { report: { issueUrlPrefix: 'javascript:' } },
    "report.issueUrlPrefix must be the start of an http or https URL, but is 'javascript:'.",
  ],
  [
    { report: { log: 'out', page: './out' } },
    'two of report.log, report.page and historyFile name one file. Give each its own.',
  ],
  [{ extensions: [class {}] }, 'extensions[0] is a function or a class. Give the extension that it makes.'],
  [{ extensions: [undefined] }, 'extensions[0] must be an object, but is undefined.'],
  [{ extensions: [{ name: 'a' }] }, 'extensions[0] does nothing. Give it any of: start, visitSpec, stop.'],
  [{ extensions: [[{ stop: 1 }, {}]] }, 'extensions[0][0].stop must be a function, but is 1.'],
  [{ extensions: [{ start, timeout: '1s' }] }, "extensions[0].timeout must be a number of milliseconds, but is '1s'."],
  [{ extensions: [[]] }, 'extensions[0] must be an extension, or [extension, settings], but is [].'],
  [
    { extensions: [{ start, visitFeature() {} }] },
    'extensions[0] has visitFeature, which would never be called. Give it any of: start, visitSpec, stop.',
  ],
  [
    { runorder: 1, maxRows: -1 },
    'it has several faults.\n- there is no key runorder. Did you mean runOrder?\n' +
      '- maxRows must be a whole number from 1, or Infinity, but is -1.',
  ],
  [{ __esModule: true, config: {} }, 'it has no default export. Write: export default defineConfig({ … }).'],
] as const;

describe('a configuration is refused', () => {
  for (const [config, fault] of FAULTS) {
    it(`where ${fault.split('\n')[0]}`, () => {
      assert.throws(() => settingsOfModule(config, FILE), { message: `specbean.config.ts: ${fault}` });
    });
  }
});

describe('an empty configuration', () => {
  it('filters stack traces, selects all, and writes nothing', () => {
    const none = { tags: [], baseClasses: [] };
    assert.deepEqual(settingsOfModule({ report: undefined }, FILE), {
      root: process.cwd(),
      extensions: [],
      include: none,
      exclude: none,
      filterStackTraces: true,
      unrollPattern: '#featureName [#dataVariablesWithIndex]',
      maxRows: 1_000_000,
      contextCacheSize: 1,
      historyFile: undefined,
      report: { log: undefined, page: undefined },
    });
  });
});
