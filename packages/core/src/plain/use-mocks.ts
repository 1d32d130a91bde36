import { captureSite } from '../model/spec-error.js';
import { declareGroup } from './group.js';

/**
 * Makes each plain test of the `describe` block an iteration, so that `on` and `calls` work in it and are verified.
 * It is `useContext` for tests that have no app.
 */
export function useMocks(): void {
  declareGroup({ name: 'useMocks', site: captureSite(useMocks), visit() {} });
}
