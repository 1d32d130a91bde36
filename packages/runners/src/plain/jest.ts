import { types } from 'node:util';
import { PlainTest, type TestGroup } from '@specbean/core';
import type { Binding } from '../binding.js';
import { atRoot, circusState, type Block, type CircusState, type JestTest } from '../jest/internals.js';
import { checkTest } from '../jest/support.js';
import { LONGEST } from '../spec-driver.js';
import { verifying, verifyingOnDone, type Body } from './body.js';
import { OpenGroups } from './open-groups.js';
import { tooLate } from './too-late.js';

interface Test extends JestTest {
  readonly name: string;
  readonly concurrent: boolean;
  fn: Body;
}

interface State extends CircusState {
  readonly hasStarted: boolean;
  readonly currentlyRunningTest: Test;
}

type Hooks = Record<
  'beforeAll' | 'afterAll' | 'beforeEach' | 'afterEach',
  (hook: () => unknown, limit?: number) => void
>;

const open = new OpenGroups<Test>();
const bodies = new WeakMap<Test, Body>();
const declared: { readonly group: TestGroup; readonly block: Block }[] = [];

export function jestGroup(group: TestGroup, binding: Binding): void {
  const api = binding.api as Hooks;
  const state = circusState() as State;
  if (state.hasStarted) throw tooLate(group);
  if (declared.length === 0) addFileHooks(api, state);
  declared.push({ group, block: state.currentDescribeBlock });
  binding.endAfterTests();
  api.beforeAll(() => open.enter(group));
  api.afterAll(() => open.leave(group));
  api.beforeEach(() => {
    const test = state.currentlyRunningTest;
    return open.begin(group, test, test.name, (plain) => wrap(test, plain));
  }, LONGEST);
}

function addFileHooks(api: Hooks, state: State): void {
  const hooks = state.rootDescribeBlock.hooks as { fn?: unknown }[];
  const end = (): Promise<void> => {
    const test = state.currentlyRunningTest;
    checkTest(test);
    test.fn = bodies.get(test) ?? test.fn;
    return open.end(test, test.errors.length === 0);
  };
  atRoot(() => {
    api.afterEach(end, LONGEST);
    api.beforeAll(() => {
      // The beans are restored after all the user's hooks, which jest runs in declared order.
      hooks.sort((a, b) => Number(a.fn === end) - Number(b.fn === end));
      for (const { group, block } of declared) refuseConcurrent(group, block);
    });
  });
}

/** A generator is left to jest, and verified after the hooks. */
function wrap(test: Test, plain: PlainTest): void {
  const { fn } = test;
  if (types.isGeneratorFunction(fn)) return;
  bodies.set(test, fn);
  test.fn = fn.length > 0 ? verifyingOnDone(plain, fn) : verifying(plain, fn);
}

/** Jest runs no hooks for these, so they would meet the real beans, or those of another test. */
function refuseConcurrent(group: TestGroup, block: Block): void {
  for (const child of block.children as (Block | Test)[]) {
    if (child.type === 'describeBlock') {
      refuseConcurrent(group, child);
      continue;
    }
    checkTest(child);
    if (child.concurrent) child.fn = () => Promise.reject(new PlainTest([group], child.name).concurrency());
  }
}
