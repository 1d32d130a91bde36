const assert = require('node:assert/strict');
const { mock } = require('jest-mock-extended');
const { declareTests, use } = require('./cycles.cjs');

// It mocks a type, and takes no class. The calls are counted without expect(), which would only add to its time.
declareTests((times) => {
  const repository = mock();
  repository.find.mockReturnValue(2);
  const sum = use(repository, times);
  assert.equal(repository.find.mock.calls.filter(([id]) => id === 7).length, 3);
  return sum;
});
