export { requireDependency } from './dependencies.js';
export * from './diagram/index.js';
export { describeDifference, findDifference, isEqual } from './equality.js';
export { identityOf, isObject, principalOf, addIdentity, setIdentity, standFor, type Identity } from './identity.js';
export { REST, isMatcher, type Difference, type ForeignMatcher } from './matcher.js';
export {
  _,
  captor,
  closeTo,
  containing,
  instanceOf,
  matching,
  not,
  rest,
  satisfying,
  type Captor,
} from './matchers.js';
export { printLines, printPath, printValue } from './printing.js';
export { isOfBuiltIn, isPlain, prototypesOf, type AnyClass } from './shape.js';
