export { closeResults, openResults, storeResults, updateResults } from './results.js';
export { renderReport } from './page/page.js';
export { readRunLog } from './run-log.js';
