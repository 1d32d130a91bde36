import { fork, type ChildProcess } from 'node:child_process';
import { SpecError, asError, findConfigFile, loadSettings } from '@specbean/core';

/** What gathers the results of a run's parts. */
export interface Gathering {
  open(): void;
  /** @param errors failures that no spec saw. */
  close(errors: readonly unknown[]): void;
}

/** A gathering that is open in another process. */
export interface OpenGathering {
  /** What the workers need in their environment. */
  readonly env: Record<string, string>;
  close(errors: readonly unknown[]): Promise<void>;
}

interface Reply {
  readonly env?: Record<string, string>;
  readonly failure?: string;
}

interface SentError {
  readonly name: string;
  readonly message: string;
  readonly stack: string | undefined;
}

/**
 * Gathering needs specbean.config.ts, and the main process of vitest or jest is no place for a loader of TypeScript.
 * So it runs in a process of its own, which also reads the file afresh for each run of a watch mode.
 * @param script calls `serveGathering`.
 */
export async function gatherApart(script: string): Promise<OpenGathering | undefined> {
  if (!findConfigFile()) return undefined;
  const child = fork(script, { execArgv: [] });
  const { env = {} } = await replyOf(child);
  return {
    env,
    async close(errors) {
      if (Object.keys(env).length === 0) return;
      child.send(errors.map(sendable));
      await replyOf(child);
    },
  };
}

export async function serveGathering(gathering: Gathering): Promise<void> {
  const end = (reply: Reply): void => void process.send?.(reply, () => process.exit());
  const before = { ...process.env };
  try {
    await loadSettings();
  } catch {
    // Each spec file loads it again, the runner's way, and fails with the cause.
    return end({});
  }
  try {
    gathering.open();
  } catch (error) {
    return end({ failure: asError(error).message });
  }
  const added = Object.entries(process.env).filter(
    ([name, value]) => name.startsWith('SPECBEAN_') && before[name] !== value,
  );
  if (added.length === 0) return end({});
  process.once('message', (errors: SentError[]) => {
    try {
      gathering.close(errors.map((error) => Object.assign(new Error(), error)));
      end({});
    } catch (error) {
      end({ failure: asError(error).message });
    }
  });
  // The runner has exited early, as under --bail.
  process.once('disconnect', () => {
    gathering.close([new SpecError('The runner stopped before all tests had run.')]);
    process.exit();
  });
  process.send?.({ env: Object.fromEntries(added) });
}

function sendable(error: unknown): SentError {
  const { name = 'Error', message = String(error), stack } = Object(error) as Partial<SentError>;
  return { name, message, stack };
}

function replyOf(child: ChildProcess): Promise<Reply> {
  return new Promise((resolve, reject) => {
    child.once('message', (reply: Reply) => (reply.failure ? reject(new SpecError(reply.failure)) : resolve(reply)));
    child.once('error', reject);
    child.once('close', () => reject(new SpecError("The process that gathers specbean's results ended too soon.")));
  });
}
