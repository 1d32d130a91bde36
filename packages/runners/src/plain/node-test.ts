import { executionAsyncResource } from 'node:async_hooks';
import type * as NodeTest from 'node:test';
import { asError, errorAt, unsupported, type PlainTest, type TestGroup } from '@specbean/core';
import type { Binding } from '../binding.js';
import { optionOf } from '../node-test/command-line.js';
import { NODE, checkHook } from '../node-test/support.js';
import { LONGEST } from '../spec-driver.js';
import { verifying, verifyingOnDone, type Body } from './body.js';
import { OpenGroups } from './open-groups.js';
import { tooLate } from './too-late.js';

type Context = NodeTest.TestContext & { readonly passed: boolean };

/** A test, a suite or a hook, as Node has it. */
interface Test {
  readonly signal: AbortSignal;
  readonly parentTest?: Test;
  readonly subtests?: readonly Test[];
  fn: Body;
}

const UNLIMITED = { timeout: LONGEST };

const open = new OpenGroups<Context>();
/** The full names of the tests that are running. */
const running = new Set<string>();

export function nodeTestGroup(group: TestGroup, binding: Binding): void {
  const { before, after, beforeEach } = binding.api as typeof NodeTest;
  let hasTests = false;
  binding.endAfterTests();
  before((block) => {
    if (block.name === '<root>' && sharesRoot()) throw notInBlock(group);
    open.enter(group);
  });
  after((block) => {
    open.leave(group);
    if (!hasTests && block.name !== '<root>' && 'test' in block) throw tooLate(group);
  });
  beforeEach((given) => {
    const context = given as Context;
    hasTests = true;
    checkHook(executionAsyncResource(), context);
    // A subtest inherits the hooks, and is part of its test.
    if ([...running].some((name) => context.fullName.startsWith(`${name} > `))) return undefined;
    return open.begin(group, context, context.name, (plain) => {
      context.after(() => end(context), UNLIMITED);
      wrap(context, plain);
      running.add(context.fullName);
    });
  }, UNLIMITED);
}

/** No API tells when a test's function begins or ends. A running hook is the async resource, and leads to the test. */
function wrap(context: Context, plain: PlainTest): void {
  const find = (test: Test | undefined): Test | undefined =>
    test?.signal === context.signal ? test : test?.subtests?.map(find).find(Boolean);
  const test = find((executionAsyncResource() as Test).parentTest);
  if (!test) throw unsupported(NODE, 'Test.signal that it shares with its context');
  test.fn = test.fn.length === 2 ? verifyingOnDone(plain, test.fn) : verifying(plain, test.fn);
}

async function end(context: Context): Promise<void> {
  running.delete(context.fullName);
  await open.end(context, context.passed).catch((error: unknown) => {
    if (context.passed) throw error;
    // Node keeps only a test's first error.
    context.diagnostic(`Also failed: ${asError(error).message}`);
  });
}

function sharesRoot(): boolean {
  return (optionOf('--test-isolation') ?? optionOf('--experimental-test-isolation')) === 'none';
}

function notInBlock({ name, site }: TestGroup): Error {
  const cause = "with --test-isolation=none it would hold for every file's tests";
  return errorAt(site, `${name}: ${cause}. Call it in the body of a describe block.`);
}
