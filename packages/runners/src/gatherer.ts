// Gathering needs specbean.config.ts, and the main process of vitest or jest is no place for a loader of TypeScript.
// So it runs in a process of its own, which also reads the file afresh for each run of a watch mode.
import { fork, type ChildProcess } from 'node:child_process';
import { SpecError, asError, findConfigFile, loadSettings } from '@specbean/core';
import { cutShort, openRun, type Ending, type Gathering } from './gathering.js';
import { received, sendable, type SentError } from './sent-error.js';

export interface Gatherer {
  /** What the workers need in their environment. */
  readonly env: Record<string, string>;
  close(ending: Ending): Promise<void>;
}

interface Reply {
  readonly env?: Record<string, string>;
  readonly failure?: string;
}

/**
 * Gives undefined where there is nothing to gather.
 * @param script calls `serveGathering`.
 */
export async function startGatherer(script: string): Promise<Gatherer | undefined> {
  const { SPECBEAN_INCLUDE_TAGS, SPECBEAN_EXCLUDE_TAGS } = process.env;
  if (!findConfigFile() && !SPECBEAN_INCLUDE_TAGS && !SPECBEAN_EXCLUDE_TAGS) return undefined;
  const child = fork(script, { execArgv: [] });
  const { env } = await replyOf(child);
  return (
    env && {
      env,
      async close(ending) {
        const reply = replyOf(child);
        child.send({ ...ending, errors: ending.errors.map((error) => sendable(error)) });
        await reply;
      },
    }
  );
}

export async function serveGathering(gathering: Gathering): Promise<void> {
  const end = (reply: Reply): void => void process.send?.(reply, () => process.exit());
  const fail = (error: unknown): void => end({ failure: asError(error).message });
  try {
    await loadSettings();
  } catch (error) {
    return fail(error);
  }
  const before = { ...process.env };
  let close: (ending: Ending) => void;
  try {
    close = openRun(gathering);
  } catch (error) {
    return fail(error);
  }
  const added = Object.entries(process.env).filter(([name, value]) => before[name] !== value);
  if (added.length === 0) return end({});
  process.once('message', (ending: Ending & { errors: SentError[] }) => {
    try {
      close({ ...ending, errors: ending.errors.map(received) });
      end({});
    } catch (error) {
      fail(error);
    }
  });
  // As jest does under --bail.
  process.once('disconnect', () => {
    close({ errors: [cutShort('The runner exited')], isWhole: false, ranTests: true });
    process.exit();
  });
  process.send?.({ env: Object.fromEntries(added) });
}

function replyOf(child: ChildProcess): Promise<Reply> {
  return new Promise((resolve, reject) => {
    const fail = (message: string): void => reject(Object.assign(new SpecError(message), { stack: message }));
    child.once('message', (reply: Reply) => (reply.failure ? fail(reply.failure) : resolve(reply)));
    child.once('error', reject);
    child.once('close', () => fail("The process that gathers specbean's results has ended too soon."));
  });
}
