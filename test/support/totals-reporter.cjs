// Mocha's dot reporter, ending in one line that a CI system can read.
const { reporters } = require('mocha').default ?? require('mocha');

module.exports = class TotalsReporter extends reporters.Dot {
  constructor(runner, options) {
    super(runner, options);
    runner.once('end', () => console.log(`${this.stats.passes} passed, ${this.stats.failures} failed`));
  }
};
