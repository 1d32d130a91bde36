const { instance, mock, verify, when } = require('ts-mockito');
const { declareTests, use } = require('./cycles.cjs');
const { Repository } = require('./repository.cjs');

declareTests((times) => {
  const repository = mock(Repository);
  when(repository.find(7)).thenReturn(2);
  const sum = use(instance(repository), times);
  verify(repository.find(7)).thrice();
  return sum;
});
