// The little of vitest that is used, so that users need neither it nor its types. Its API does not tell a test file
// the time limit, whether files are isolated, or which modules are loaded; the state of its worker does.

export interface Task {
  readonly name: string;
  readonly tasks?: Task[];
  readonly result?: { readonly state: string; readonly errors?: readonly { readonly message: string }[] };
}

interface Collector {
  readonly tasks: readonly Task[];
  readonly options: { readonly timeout?: number };
}

type Hook = (hook: () => unknown, timeout: number) => void;

export interface TestContext {
  readonly skip: (note?: string) => void;
}

/** The exports of 'vitest'. */
export interface VitestApi {
  readonly describe: (name: string, options: object, declare: () => void) => Collector;
  readonly test: (name: string, options: object, body: (context: TestContext) => Promise<void>) => void;
  readonly beforeAll: Hook;
  readonly afterAll: Hook;
  readonly inject: (key: string) => unknown;
}

interface Isolation {
  readonly isolate?: boolean;
}

export interface WorkerState {
  readonly config: Isolation & {
    readonly name?: string;
    readonly testTimeout: number;
    readonly pool: string;
    readonly poolOptions?: Record<string, Isolation | undefined>;
  };
  readonly filepath: string;
  readonly current?: Task;
  readonly evaluatedModules?: { getModuleById(id: string): { readonly exports?: unknown } | undefined };
  /** In version 3. */
  readonly moduleCache?: Map<string, { readonly exports?: unknown }>;
  onCleanup(listener: () => unknown): void;
}

/** Its shape is checked as each file is set up. */
export function workerState(): WorkerState {
  return Reflect.get(globalThis, '__vitest_worker__') as WorkerState;
}

/** Whether the next file of this worker gets modules of its own. */
export function isolatesFiles(): boolean {
  const { pool, poolOptions, isolate } = workerState().config;
  return pool.startsWith('vm') || (poolOptions?.[pool]?.isolate ?? isolate) !== false;
}

export function exportsOf(file: string): unknown {
  const { evaluatedModules, moduleCache } = workerState();
  const id = file.replaceAll('\\', '/');
  return (evaluatedModules?.getModuleById(id) ?? (moduleCache?.has(id) ? moduleCache.get(id) : undefined))?.exports;
}
