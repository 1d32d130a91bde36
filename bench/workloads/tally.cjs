// Each test hands in a value that it computed, so that the harness can tell that every side did the same work.
const { writeSync } = require('node:fs');

let values = 0;
let sum = 0;

exports.tally = (value) => {
  values++;
  sum += value;
};

function report() {
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  const usage = { cpu: (userCPUTime + systemCPUTime) / 1000, memory: maxRSS / 1024 };
  writeSync(2, `tally ${JSON.stringify({ values, sum, ...usage })}\n`);
}

// Jest loads this anew for each file, in a sandbox that never sees the process exit.
if (globalThis.afterAll) globalThis.afterAll(report);
else process.on('exit', report);
