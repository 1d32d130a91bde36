import { createRequire } from 'node:module';
import { gatherApart } from '../gathering.js';
import { unsupported } from '../versions.js';
import { SUPPORTED } from './internals.js';

interface JestRunner {
  runTests(...args: unknown[]): Promise<void>;
  on(event: 'test-file-failure', listener: (args: [unknown, unknown]) => void): () => void;
}

export type JestRunnerClass = new (...args: unknown[]) => JestRunner;

/**
 * Jest's own runner, with the gathering of results around each run. Projects often have a `globalSetup` or `reporters`
 * of their own, which would replace a preset's; few have a `runner`.
 */
export function gatheringRunner(script: string): JestRunnerClass {
  return class extends defaultRunner() {
    override async runTests(...args: unknown[]): Promise<void> {
      const gathering = await gatherApart(script);
      if (!gathering) return super.runTests(...args);
      const errors: unknown[] = [];
      const stopListening = this.on('test-file-failure', ([, error]) => void errors.push(error));
      Object.assign(process.env, gathering.env);
      try {
        await super.runTests(...args);
      } finally {
        stopListening();
        for (const name of Object.keys(gathering.env)) delete process.env[name];
        await gathering.close(errors);
      }
    }
  };
}

/** Under a strict package manager only jest's own packages can find it, and jest-config has loaded this preset. */
function defaultRunner(): JestRunnerClass {
  const loaded = Object.keys(createRequire(import.meta.url).cache);
  const jestConfig = loaded.find((file) => /[\\/]jest-config[\\/]build[\\/]index\.js$/.test(file));
  if (!jestConfig) throw unsupported('jest', 'this version of jest', SUPPORTED);
  return (createRequire(jestConfig)('jest-runner') as { default: JestRunnerClass }).default;
}
