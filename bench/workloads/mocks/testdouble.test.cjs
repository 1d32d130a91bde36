const td = require('testdouble');
const { declareTests, use } = require('./cycles.cjs');
const { Repository } = require('./repository.cjs');

// It would warn that the same call is both stubbed and verified.
td.config({ ignoreWarnings: true });

declareTests((times) => {
  const repository = td.instance(Repository);
  td.when(repository.find(7)).thenReturn(2);
  const sum = use(repository, times);
  td.verify(repository.find(7), { times: 3 });
  return sum;
}, td.reset);
