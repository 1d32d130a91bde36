import type { TestGroup, Verdict } from '@specbean/core';
import type { Binding } from '../binding.js';
import { workerState } from '../vitest/internals.js';
import { OpenGroups } from './open-groups.js';
import { tooLate } from './too-late.js';

interface Task {
  readonly name: string;
  readonly suite?: Task;
  readonly file: Task;
  readonly concurrent?: boolean;
  readonly result?: { readonly state: string; readonly errors?: { message: string }[] };
}

interface Context {
  readonly task: Task;
  readonly signal: AbortSignal;
  readonly onTestFinished: (hook: () => Promise<void>, limit: number) => void;
}

type Hook = (context: Context) => unknown;

type Hooks = Record<'beforeEach' | 'afterEach', Hook[]>;

interface Api extends Record<'beforeAll' | 'afterAll' | 'beforeEach', (hook: Hook, limit?: number) => void> {
  /** From version 4.1. */
  readonly aroundEach?: (hook: (run: () => Promise<void>, context: Context) => Promise<void>, limit: number) => void;
  readonly getHooks: (suite: Task) => Hooks;
}

const UNLIMITED = 0;

const open = new OpenGroups<Task>();
const verdicts = new WeakMap<Task, Promise<Verdict>>();

/** Vitest reads a hook's parameters for the fixtures that it asks for, so those that take a context destructure it. */
export function vitestGroup(group: TestGroup, binding: Binding): void {
  const api = binding.api as Api;
  if ((workerState().current as Task | undefined)?.result?.state === 'run') throw tooLate(group);
  binding.endAfterTests();
  api.beforeAll(() => open.enter(group));
  api.afterAll(() => open.leave(group));
  api.aroundEach?.((run, { task }) => open.of(task, task.name).call(run), UNLIMITED);
  api.beforeEach(({ task, onTestFinished }) => {
    const first = (): void => {
      surround(api.getHooks(task.suite ?? task.file));
      onTestFinished(() => end(task), UNLIMITED);
    };
    return open.begin(group, task, task.name, first, task.concurrent);
  }, UNLIMITED);
}

/** A test's function cannot be wrapped, so hooks stand next to it. Those after it may run from either end. */
function surround({ beforeEach, afterEach }: Hooks): void {
  if (beforeEach.includes(start)) return;
  beforeEach.push(start);
  afterEach.unshift(verify);
  afterEach.push(verify);
}

function start({ task }: Context): void {
  open.find(task)?.start();
}

/** It does not throw, which would keep the user's hooks from running. */
function verify({ task, signal }: Context): Promise<Verdict> {
  const verdict = verdicts.get(task) ?? verdictOn(task, signal);
  verdicts.set(task, verdict);
  return verdict;
}

async function verdictOn(task: Task, signal: AbortSignal): Promise<Verdict> {
  const plain = open.find(task);
  if (!plain || signal.aborted) return undefined;
  if (task.result?.state === 'pass') return plain.verify(undefined);
  const error = task.result?.state === 'fail' ? task.result.errors?.at(-1) : undefined;
  const hints = await plain.hints();
  if (error && hints) error.message += `\n\n${hints}`;
  return undefined;
}

async function end(task: Task): Promise<void> {
  const failure = await verdicts.get(task);
  verdicts.delete(task);
  const ending = open.end(task, task.result?.state === 'pass');
  if (!failure) return ending;
  // Vitest shows each error of an array.
  throw await ending.then(
    () => failure.error,
    (error: unknown) => [failure.error, error],
  );
}
