import type { AnyClass, SpecModel } from '../model/nodes.js';

/** An extension that sees every spec. Each method gets the settings that are listed with it in the configuration. */
export interface GlobalExtension<Settings = undefined> {
  /** For messages. */
  readonly name?: string;
  /** The time limit of `start` and of `stop`, in milliseconds. 60,000 by default; 0 is none. */
  readonly timeout?: number;
  /** Awaited before the run's first test. */
  start?(settings: Settings): unknown;
  /** Called as each spec's file loads, after the spec's own directives. It cannot be async. */
  visitSpec?(spec: SpecModel, settings: Settings): void;
  /** Awaited after the run's last test, once the apps are closed, if `start` did not fail. */
  stop?(settings: Settings): unknown;
}

/** Picks the features that have any of the tags, and the specs that extend any of the classes. */
export interface Criteria {
  readonly tags?: readonly string[];
  /** Classes, or their names. */
  readonly baseClasses?: readonly (AnyClass | string)[];
}

/** What is written at the end of a run. Paths are relative to the configuration file. */
export interface ReportConfig {
  /** Where the JSON run log goes. */
  readonly log?: string;
  /** Where the HTML page goes. */
  readonly page?: string;
  /** The page's heading. */
  readonly title?: string;
  /** Put before the name of each `@Issue`. */
  readonly issueNamePrefix?: string;
  /** Put before each `@Issue` that is no URL, to make its link. */
  readonly issueUrlPrefix?: string;
}

/** Keeps the compiler from taking the type of an extension's settings from the value given for them. */
type Given<T> = [T][T extends unknown ? 0 : never];

/** What `specbean.config.ts` exports by default. */
export interface Config<Settings extends readonly unknown[] = readonly unknown[]> {
  /** Each is an extension, or a pair of an extension and its settings. */
  readonly extensions?: {
    readonly [K in keyof Settings]: GlobalExtension | readonly [GlobalExtension<Settings[K]>, Given<Settings[K]>];
  };
  /** Run only these. `SPECBEAN_INCLUDE_TAGS` takes its place. */
  readonly include?: Criteria;
  /** Leave these out, also where they are included. `SPECBEAN_EXCLUDE_TAGS` adds to it. */
  readonly exclude?: Criteria;
  /** Take specbean's and Node's own frames out of stack traces. True by default. */
  readonly filterStackTraces?: boolean;
  /** Names the rows of a feature that has no pattern. `'#featureName [#dataVariablesWithIndex]'` by default. */
  readonly unrollPattern?: string;
  /** Data with more rows is refused, as it may never end. 1,000,000 by default. */
  readonly maxRows?: number;
  /** How many booted apps stay open. 1 by default: more save boots, but share the registries in libraries' modules. */
  readonly contextCacheSize?: number;
  /** `'failuresFirst'` begins with the specs and features that failed when they last ran. */
  readonly runOrder?: 'declared' | 'failuresFirst';
  /** Where `'failuresFirst'` keeps the failures. `node_modules/.cache/specbean/history.json` by default. */
  readonly historyFile?: string;
  readonly report?: ReportConfig;
}

/** Gives the default export of `specbean.config.ts` its type. */
export function defineConfig<Settings extends readonly unknown[] | []>(config: Config<Settings>): Config<Settings> {
  return config;
}
