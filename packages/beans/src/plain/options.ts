import { inspect } from 'node:util';
import { NARROWINGS, beanName, isToken, overlaps, type BeanSelector, type Narrowing, type Token } from '../token.js';

/** A token, alone or narrowed. */
export type BeanEntry = Token | (Narrowing & { readonly token: Token });

/** A bean to replace. Without `use`, a new `Mock` takes its place. */
export type MockEntry =
  | Token
  | (Narrowing & {
      readonly token: Token;
      /** Makes the replacement for each test: a mock, a stub, a fake or a plain value. It also answers during a boot. */
      readonly use?: () => unknown;
      /** Add the bean although the app neither provides nor asks for its token. */
      readonly add?: boolean;
    });

/** What `useContext` does to the app for each test. */
export interface UseContextOptions {
  /** Beans to replace, as `@SpecBean` does. */
  readonly mocks?: readonly MockEntry[];
  /** Real beans to spy on, as `@SpecSpy` does. */
  readonly spies?: readonly BeanEntry[];
  /** Stubs that only satisfy dependencies, as `@StubBeans` gives. */
  readonly stubs?: readonly Token[];
  /** Close the app after each test, as `@DirtiesContext` does. */
  readonly dirtiesContext?: boolean;
}

export interface Entry {
  readonly list: keyof typeof ENTRY_KEYS;
  readonly bean: BeanSelector;
  /** As the decorator of its kind takes them. */
  readonly options: object;
  readonly use: (() => unknown) | undefined;
}

const ENTRY_KEYS = { mocks: ['token', ...NARROWINGS, 'use', 'add'], spies: ['token', ...NARROWINGS], stubs: [] };
const LISTS = ['mocks', 'spies', 'stubs'] as const;
const OPTIONS = [...LISTS, 'dirtiesContext'];

export function entriesOf(options: UseContextOptions, refuse: (cause: string) => Error): Entry[] {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw refuse(`its options are ${inspect(options, { depth: 0 })}. Give an object, such as { mocks: [Mailer] }.`);
  }
  const stray = Object.keys(options).find((key) => !OPTIONS.includes(key));
  if (stray) {
    throw refuse(`there is no option '${stray}'. Use any of: ${OPTIONS.join(', ')}; the app's go in its definition.`);
  }
  if (typeof (options.dirtiesContext ?? false) !== 'boolean') throw refuse('dirtiesContext must be true or false.');
  const entries = LISTS.flatMap((list) => {
    const given: unknown = options[list] ?? [];
    if (!Array.isArray(given)) throw refuse(`${list} is ${inspect(given, { depth: 0 })}. Give an array of tokens.`);
    return Array.from(given, (each, index) => entryOf(list, each, (cause) => refuse(`${list}[${index}] ${cause}`)));
  });
  for (const [index, { list, bean }] of entries.entries()) {
    const other = entries.slice(0, index).find((each) => clashes(each, list, bean));
    if (!other) continue;
    const where = other.list === list ? `twice in ${list}` : `in ${other.list} and in ${list}`;
    throw refuse(`${beanName(bean)} is ${where}. A bean has one double at a time: keep one of them.`);
  }
  return entries;
}

/** As with the decorators, a mock wins over a stub. */
function clashes(earlier: Entry, list: Entry['list'], bean: BeanSelector): boolean {
  return overlaps(earlier.bean, bean) && (list !== 'stubs' || earlier.list === 'spies');
}

function entryOf(list: Entry['list'], given: unknown, refuse: (cause: string) => Error): Entry {
  const keys: readonly string[] = ENTRY_KEYS[list];
  const isLong = keys.length > 0 && typeof given === 'object' && given !== null;
  const stray = isLong && Object.keys(given).find((key) => !keys.includes(key));
  if (stray) throw refuse(`has no option '${stray}'. Use any of: ${keys.join(', ')}.`);
  const { token, use, ...options } = (isLong ? given : { token: given }) as Exclude<MockEntry, Token>;
  if (!isToken(token)) {
    const hint = token === undefined ? ' If it is imported, look for an import cycle.' : '';
    throw refuse(`has ${inspect(token, { depth: 0 })} as its token. Give a class, a string or a symbol.${hint}`);
  }
  if (use !== undefined && typeof use !== 'function') {
    throw refuse('has a use that is no function. Each test needs a value of its own: write use: () => value.');
  }
  return { list, bean: { token, name: options.name, tag: options.tag, module: options.module }, options, use };
}
