export { mochaRunner } from './mocha.js';
