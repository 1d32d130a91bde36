const sinon = require('sinon');
const { declareTests, use } = require('./cycles.cjs');
const { Repository } = require('./repository.cjs');

declareTests((times) => {
  const repository = sinon.createStubInstance(Repository);
  const find = repository.find.withArgs(7).returns(2);
  const sum = use(repository, times);
  sinon.assert.callCount(find, 3);
  return sum;
}, sinon.restore);
