import { dirname, resolve } from 'node:path';
import { DEFAULT_PATTERN } from '../data/names.js';
import type { Config, Criteria, GlobalExtension, ReportConfig } from './config.js';
import { configError, settingError } from './file.js';
import { faultsOfConfig, tag } from './validation.js';

export interface ListedExtension {
  /** How messages name it. */
  readonly title: string;
  readonly extension: GlobalExtension<unknown>;
  readonly settings: unknown;
}

/** The configuration, with its defaults, the environment's say, and absolute paths. */
export interface Settings {
  /** The folder of the configuration file, or else the working folder. */
  readonly root: string;
  readonly extensions: readonly ListedExtension[];
  readonly include: Required<Criteria>;
  readonly exclude: Required<Criteria>;
  readonly filterStackTraces: boolean;
  readonly unrollPattern: string;
  readonly maxRows: number;
  readonly contextCacheSize: number;
  /** Undefined unless failures run first. */
  readonly historyFile: string | undefined;
  readonly report: ReportConfig;
}

/** @param exported what the file's module exports. */
export function settingsOfModule(exported: unknown, file: string): Settings {
  const isModule = (value: object): boolean => '__esModule' in value || Symbol.toStringTag in value;
  const module = Object(exported) as { default?: unknown };
  if (isModule(module) && !('default' in module)) {
    throw configError(file, 'it has no default export. Write: export default defineConfig({ … }).');
  }
  const config = isModule(module) ? module.default : exported;
  const faults = faultsOfConfig(config);
  if (faults.length > 1) throw configError(file, ['it has several faults.', ...faults].join('\n- '));
  if (faults[0]) throw configError(file, faults[0]);
  const settings = settingsOf(config as Config, dirname(file));
  const written = [settings.report.log, settings.report.page, settings.historyFile].filter(Boolean);
  if (new Set(written).size < written.length) {
    throw configError(file, 'two of report.log, report.page and historyFile name one file. Give each its own.');
  }
  return settings;
}

export function settingsOf(config: Config, root: string): Settings {
  const { report = {}, historyFile = 'node_modules/.cache/specbean/history.json' } = config;
  return {
    root,
    extensions: (config.extensions ?? []).map((entry, index) => {
      const [extension, settings] = (Array.isArray(entry) ? entry : [entry]) as [GlobalExtension<unknown>, unknown];
      return {
        extension,
        settings,
        title: extension.name ? `the extension ${extension.name}` : `extensions[${index}]`,
      };
    }),
    ...criteriaOf(config),
    filterStackTraces: config.filterStackTraces ?? true,
    unrollPattern: config.unrollPattern ?? DEFAULT_PATTERN,
    maxRows: config.maxRows ?? 1_000_000,
    contextCacheSize: config.contextCacheSize ?? 1,
    historyFile: config.runOrder === 'failuresFirst' ? resolve(root, historyFile) : undefined,
    report: {
      ...report,
      log: report.log && resolve(root, report.log),
      page: report.page && resolve(root, report.page),
    },
  };
}

/** A tag that is asked for on the command line runs, although the file excludes it. */
function criteriaOf({ include, exclude }: Config): Pick<Settings, 'include' | 'exclude'> {
  const asked = tagsIn('SPECBEAN_INCLUDE_TAGS');
  const { tags = [], baseClasses = [] }: Criteria = asked.length > 0 ? { tags: asked } : (include ?? {});
  return {
    include: { tags, baseClasses },
    exclude: {
      tags: [...(exclude?.tags ?? []).filter((each) => !asked.includes(each)), ...tagsIn('SPECBEAN_EXCLUDE_TAGS')],
      baseClasses: exclude?.baseClasses ?? [],
    },
  };
}

export function tagsIn(variable: string): string[] {
  const tags = (process.env[variable] ?? '').split(',').flatMap((each) => each.trim() || []);
  const [fault] = tags.flatMap((each) => tag(each, `Each item of ${variable}`));
  if (fault) throw settingError(`${fault} Put commas between the tags.`);
  return tags;
}
