export { mochaRunner } from './mocha/runner.js';
