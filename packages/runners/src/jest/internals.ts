// Jest's API cannot skip a running test, tell the time limit, keep tests in order, or show the real process. The state
// of jest-circus can, and it lies on the sandbox's global object.
import { checkHook, checkState } from './support.js';

export interface JestTest {
  readonly type: 'test';
  status: unknown;
  readonly errors: unknown[];
}

export interface Block {
  readonly type: 'describeBlock';
  readonly parent?: Block;
  children: (Block | JestTest)[];
  readonly hooks: object[];
}

export interface CircusState {
  readonly rootDescribeBlock: Block;
  currentDescribeBlock: Block;
  readonly testTimeout: number;
  readonly parentProcess: NodeJS.Process;
}

/** Whether this code runs in the sandbox of a test file. */
export function isInJest(): boolean {
  return Symbol.for('jest-native-promise') in globalThis;
}

export function circusState(): CircusState {
  const key = Object.getOwnPropertySymbols(globalThis).find(({ description }) => description === 'JEST_STATE_SYMBOL');
  const state = key && (Reflect.get(globalThis, key) as Partial<CircusState>);
  checkState(state);
  return state as CircusState;
}

/** Jest marks each test that it has run as done. A failure, as of a hook, still outweighs the skip. */
export function markSkipped(test: JestTest): void {
  let status: unknown;
  Object.defineProperty(test, 'status', {
    get: () => (test.errors.length === 0 ? 'skip' : status),
    set(value) {
      status = value;
    },
    configurable: true,
  });
}

/** What jest has failed a test for. A failed `beforeAll` also leaves its error on those that a filter skips. */
export function errorsOf({ status, errors }: JestTest): unknown[] {
  // With a pair, the second tells where the test or hook was declared.
  return status === 'done' ? errors.map((each): unknown => (Array.isArray(each) ? (each[0] ?? each[1]) : each)) : [];
}

/** `--randomize` gives each block a shuffled list. */
export function keepOrder(block: Block): void {
  const children = [...block.children];
  Object.defineProperty(block, 'children', { get: () => [...children], set: () => {} });
}

/** Declares hooks for the whole file, wherever the caller stands. */
export function atRoot(declare: () => void): void {
  const state = circusState();
  const { currentDescribeBlock } = state;
  state.currentDescribeBlock = state.rootDescribeBlock;
  declare();
  state.currentDescribeBlock = currentDescribeBlock;
}

/** As `atRoot`, and keeps the hooks after those that are declared later. */
export function lastInFile(declare: () => void): void {
  const { hooks } = circusState().rootDescribeBlock;
  const before = hooks.length;
  atRoot(declare);
  checkHook(hooks.at(-1));
  const count = hooks.length - before;
  const push = (...added: object[]): number => hooks.splice(hooks.length - count, 0, ...added).length;
  Object.defineProperty(hooks, 'push', { value: push, configurable: true });
}
