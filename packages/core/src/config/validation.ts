import { hasPlaceholder } from '../data/names.js';
import { shape, type Shape } from '../shape.js';
import type { Config, ReportConfig } from './config.js';

const { is, listOf, oneOf, options } = shape;
const METHODS = ['start', 'visitSpec', 'stop'];

const isText = (value: unknown): value is string => typeof value === 'string' && value.trim() !== '';
const isCount = (value: unknown): boolean => Number.isInteger(value) && (value as number) >= 1;
const text = is('a string that is not empty', isText);
const method = is('a function', (value) => value === undefined || typeof value === 'function');

const timeout = is('a number of milliseconds', (value) => typeof value === 'number' && value >= 0 && value < 2 ** 31);

/** What `@Tag` refuses would match nothing, whatever was meant by it. */
export const tag = is(
  'a tag: a string without spaces and without any of , ( ) & | !',
  (value) => typeof value === 'string' && /^[^\s\p{Cc},()&|!]+$/u.test(value),
);

const criteria = options({
  tags: listOf(tag),
  baseClasses: listOf(
    is('a class or its name', (value) => isText(value) || (typeof value === 'function' && 'prototype' in value)),
  ),
});

const extension: Shape = (value, path) => {
  if (typeof value === 'function') return [`${path} is a function or a class. Give the extension that it makes.`];
  const methods = Object.fromEntries(METHODS.map((name) => [name, method]));
  const faults = shape.having({ ...methods, timeout: shape.optional(timeout) })(value, path);
  if (faults.length > 0) return faults;
  const stray = Object.keys(value as object).find((key) => key.startsWith('visit') && key !== 'visitSpec');
  if (!stray && METHODS.some((name) => name in (value as object))) return [];
  const cause = stray ? `has ${stray}, which would never be called` : 'does nothing';
  return [`${path} ${cause}. Give it any of: ${METHODS.join(', ')}.`];
};

const listedExtension: Shape = (value, path) => {
  if (!Array.isArray(value)) return extension(value, path);
  const pair = is('an extension, or [extension, settings]', () => value.length === 2)(value, path);
  return pair.length > 0 ? pair : extension(value[0], `${path}[0]`);
};

const REPORT = {
  log: text,
  page: text,
  title: text,
  issueNamePrefix: shape.string,
  issueUrlPrefix: is('the start of an http or https URL', (value) => isText(value) && /^https?:\/\/\S+$/i.test(value)),
} satisfies Record<keyof ReportConfig, Shape>;

const config = options(
  {
    extensions: listOf(listedExtension),
    include: criteria,
    exclude: criteria,
    filterStackTraces: shape.boolean,
    unrollPattern: is(
      "a pattern such as '#featureName #iterationIndex'",
      (value) => isText(value) && hasPlaceholder(value),
    ),
    maxRows: is('a whole number from 1, or Infinity', (value) => isCount(value) || value === Infinity),
    contextCacheSize: is('a whole number from 1', isCount),
    runOrder: oneOf('declared', 'failuresFirst'),
    historyFile: text,
    report: options(REPORT),
  } satisfies Record<keyof Config, Shape>,
  ['include.tags', 'include.baseClasses', ...Object.keys(REPORT).map((key) => `report.${key}`)],
);

/** All that is wrong with a configuration. */
export function faultsOfConfig(value: unknown): string[] {
  return config(value, '');
}
