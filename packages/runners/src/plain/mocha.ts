import { PlainTest, asError, errorAt, onRunEnd, type TestGroup } from '@specbean/core';
import { endRunAfter, readOptions, rootOf } from '../mocha/runner.js';
import { isSkip, type Suite } from '../mocha/internals.js';
import { checkSuite } from '../mocha/support.js';
import { verifying, verifyingOnDone, type Body } from './body.js';
import { tooLate } from './too-late.js';

interface Block extends Suite {
  readonly parent?: Block;
  readonly suites: Block[];
  readonly file?: string;
  /** The `this` of its tests and hooks. */
  readonly ctx: { readonly test?: unknown };
  beforeEach(title: string, hook: (this: HookContext) => Promise<void>): void;
  afterEach(title: string, hook: (this: HookContext) => Promise<void>): void;
}

interface Test {
  readonly title: string;
  readonly file?: string;
  readonly parent: Block;
  readonly async: number;
  readonly state?: string;
  fn: Body;
}

interface HookContext {
  readonly currentTest: Test;
  /** Its `error` fails the test. A hook that throws would end the whole suite. */
  runnable(): { error(error: Error): void };
  timeout(ms: number): void;
}

type Describe = (title: string, declare: (this: Block) => void) => void;

const declared = new WeakMap<Block, { readonly group: TestGroup; readonly file: string | undefined }[]>();
const rootsWithHook = new WeakSet<Block>();
let running: { readonly test: Test; readonly fn: Body; readonly plain: PlainTest } | undefined;

export function mochaGroup(group: TestGroup): void {
  const { block, file } = blockBeingDeclared(group);
  readOptions(rootOf(block));
  declared.set(block, [...(declared.get(block) ?? []), { group, file }]);
  block.beforeEach(group.name, async function () {
    const test = this.currentTest;
    if (running?.test === test) return;
    const groups = groupsOf(test);
    if (!groups.includes(group)) return;
    this.timeout(0);
    endTestsIn(rootOf(block) as Block);
    const { fn } = test;
    const plain = new PlainTest(groups, test.title);
    running = { test, fn, plain };
    const verified = test.async ? verifyingOnDone(plain, fn) : verifying(plain, fn, isSkip);
    test.fn = function (...args) {
      // For --retries, mocha copies the function before any hook runs.
      test.fn = fn;
      return verified.apply(this, args);
    };
    await plain.begin();
  });
}

/** Mocha tells only a suite's own function where it is, so one is declared and taken back. */
function blockBeingDeclared(group: TestGroup): { block: Block; file: string | undefined } {
  const { name, site } = group;
  const globals = globalThis as { describe?: Describe; suite?: Describe };
  const found: Block[] = [];
  (globals.describe ?? globals.suite)?.(name, function () {
    checkSuite(this);
    found.push(this);
  });
  const [probe] = found;
  if (!probe?.parent) throw errorAt(site, `${name}: no test runner is loading this file. Run it with mocha.`);
  probe.parent.suites.pop();
  if (hasRun(rootOf(probe.parent) as Block)) throw tooLate(group);
  return { block: probe.parent, file: probe.file };
}

function hasRun({ ctx, suites }: Block): boolean {
  return ctx.test !== undefined || suites.some(hasRun);
}

/** The root suite is that of every file, so a group outside any `describe` holds for the tests of its own file. */
function groupsOf(test: Test, block: Block | undefined = test.parent): TestGroup[] {
  const own = (declared.get(block) ?? []).filter(({ file }) => block.parent ?? file === test.file);
  return [...(block.parent ? groupsOf(test, block.parent) : []), ...own.map(({ group }) => group)];
}

/** Added once the tests run, and to the root, so that it comes after all the user's hooks, also after one that fails. */
function endTestsIn(root: Block): void {
  endRunAfter(root);
  if (rootsWithHook.has(root)) return;
  rootsWithHook.add(root);
  root.afterEach('restore the beans', async function () {
    this.timeout(0);
    await endTest().catch((error: unknown) => this.runnable().error(asError(error)));
  });
  // Mocha leaves it out only when a root hook before it has failed.
  onRunEnd(endTest);
}

async function endTest(): Promise<void> {
  if (!running) return;
  const { test, fn, plain } = running;
  running = undefined;
  test.fn = fn;
  const verdict = await plain.end(test.state === 'passed');
  if (verdict) throw verdict.error;
}
