// Times the tests from inside their process, for work that is far shorter than a start-up.
const { writeSync } = require('node:fs');

/** How many tests to declare. The first half of them only warms up. */
exports.tests = Array.from({ length: Number(process.env.BENCH_TESTS) }, (_, index) => ({ index }));

const laps = [];
const values = new Set();
let lastLapAt = performance.now();

/**
 * Call once in each test, with the value that it computed.
 * @param time the milliseconds that count. By default, all since the last call: the hooks and the runner's work too.
 */
exports.lap = (value, time = performance.now() - lastLapAt) => {
  lastLapAt += time;
  values.add(value);
  if (laps.push(time) < exports.tests.length) return;
  const timed = laps.slice(laps.length / 2);
  const microseconds = (1000 * timed.reduce((sum, each) => sum + each)) / timed.length;
  writeSync(2, `stopwatch ${JSON.stringify({ microseconds, values: [...values] })}\n`);
};
