const { mock, verify, when } = require('strong-mock');
const { declareTests, use } = require('./cycles.cjs');

// It mocks a type, and takes no class.
declareTests((times) => {
  const repository = mock();
  when(() => repository.find(7))
    .thenReturn(2)
    .times(3);
  const sum = use(repository, times);
  verify(repository);
  return sum;
});
