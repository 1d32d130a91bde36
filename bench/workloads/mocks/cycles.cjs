const assert = require('node:assert/strict');
const { lap, tests } = require('./stopwatch.cjs');

const CYCLES = 100;

/**
 * One test: times many cycles. The first test also makes sure that the verification notices a missing call.
 * @param cycle makes a mock, stubs `find(7)` to give 2, calls it as often as told, verifies 3 calls, and gives the sum.
 */
exports.timeCycles = (index, cycle) => {
  if (index === 0) assert.throws(() => cycle(2));
  let sum = 0;
  const start = performance.now();
  for (let count = 0; count < CYCLES; count++) sum += cycle(3);
  lap(sum / CYCLES, (performance.now() - start) / CYCLES);
};

/** Declares the tests of a peer. Its `reset` runs between them, untimed, like specbean's end of an iteration. */
exports.declareTests = (cycle, reset = () => {}) => {
  afterEach(() => reset());
  for (const { index } of tests) it(`cycles ${index}`, () => exports.timeCycles(index, cycle));
};

/** The code under test. */
exports.use = (repository, times) => {
  let sum = 0;
  for (let count = 0; count < times; count++) sum += repository.find(7);
  return sum;
};
