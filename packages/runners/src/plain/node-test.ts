import type * as NodeTest from 'node:test';
import { Failures, asError, errorAt, type TestGroup, type Verdict } from '@specbean/core';
import type { Binding } from '../binding.js';
import { optionOf } from '../node-test/command-line.js';
import { LONGEST } from '../spec-driver.js';
import { OpenGroups } from './open-groups.js';
import { tooLate } from './too-late.js';

type Context = NodeTest.TestContext & { readonly passed: boolean };

const UNLIMITED = { timeout: LONGEST };

const open = new OpenGroups<Context>();
const verdicts = new WeakMap<Context, Verdict>();
/** The full names of the tests that are running. */
const running = new Set<string>();

export function nodeTestGroup(group: TestGroup, binding: Binding): void {
  const { before, after, beforeEach, afterEach } = binding.api as typeof NodeTest;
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
    const test = given as Context;
    hasTests = true;
    // A subtest inherits the hooks, and is part of its test.
    if ([...running].some((name) => test.fullName.startsWith(`${name} > `))) return undefined;
    return open.begin(group, test, test.name, () => {
      running.add(test.fullName);
      test.after(() => end(test), UNLIMITED);
    });
  }, UNLIMITED);
  afterEach((test) => verify(test as Context));
}

/** It does not throw, which would keep the user's hooks from running. */
async function verify(test: Context): Promise<void> {
  const plain = open.find(test);
  if (!plain || verdicts.has(test)) return;
  verdicts.set(test, test.passed ? await plain.verify(undefined) : undefined);
  const hints = !test.passed && (await plain.hints());
  if (hints) test.diagnostic(hints);
}

async function end(test: Context): Promise<void> {
  const failures = new Failures();
  const failure = verdicts.get(test);
  if (failure) failures.add(failure.error);
  await failures.attempt('restoring the beans', () => open.end(test, test.passed));
  running.delete(test.fullName);
  if (test.passed) return failures.throwIfAny();
  // Node keeps only a test's first error.
  for (const error of failures.errors) test.diagnostic(`Also failed: ${asError(error).message}`);
}

function sharesRoot(): boolean {
  return (optionOf('--test-isolation') ?? optionOf('--experimental-test-isolation')) === 'none';
}

function notInBlock({ name, site }: TestGroup): Error {
  const cause = "with --test-isolation=none it would hold for every file's tests";
  return errorAt(site, `${name}: ${cause}. Call it in the body of a describe block.`);
}
