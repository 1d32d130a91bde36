const assert = require('node:assert/strict');
const { fn } = require('@vitest/spy');
const { declareTests, use } = require('./cycles.cjs');
const { Repository } = require('./repository.cjs');

const methods = Object.getOwnPropertyNames(Repository.prototype).filter((name) => name !== 'constructor');

// A vi.fn() for each method. The calls are counted without expect(), which would only add to its time.
declareTests((times) => {
  const repository = {};
  for (const name of methods) repository[name] = fn();
  repository.find.mockReturnValue(2);
  const sum = use(repository, times);
  assert.equal(repository.find.mock.calls.filter(([id]) => id === 7).length, 3);
  return sum;
});
