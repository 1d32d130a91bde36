export { mochaPlugin, type MochaPlugin } from './mocha/plugin.js';
export { mochaRunner } from './mocha/runner.js';
export { mochaGroup } from './plain/mocha.js';
