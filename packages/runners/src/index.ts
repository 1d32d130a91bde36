export { mochaPlugin, type MochaPlugin } from './mocha/plugin.js';
export { mochaRunner } from './mocha/runner.js';
