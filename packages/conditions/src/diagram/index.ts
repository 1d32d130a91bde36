export { drawDiagram, type ConditionSource, type ShownValue } from './diagram.js';
export { diffValues } from './differences.js';
