import { types } from 'node:util';
import { _, printValue } from '@specbean/conditions';
import { stubAnswer } from './answering.js';
import { noteAsAnswer, type Double } from './double.js';
import { isFailedAssertion } from './errors.js';
import type { Interaction, Response } from './interaction.js';

/** For each response, what its arguments add to the chain. */
export const RESPONSES = {
  returns: (values) => results(values, 'returns').map((value) => () => value),
  resolves: (values) => results(values, 'resolves').map((value) => () => Promise.resolve(value)),
  throws: (errors) =>
    required(errors, 'throws').map((error) => () => {
      throw error;
    }),
  rejects: (errors) => required(errors, 'rejects').map((error) => () => Promise.reject(error)),
  answers: (functions) =>
    atLeastOne(functions).map((code) => {
      if (typeof code !== 'function') {
        throw new TypeError(`answers() needs a function, but got ${printValue(code)}. For a value use returns().`);
      }
      return ({ self, args }, double) => keepingAssertions(double, () => Reflect.apply(code, self, args));
    }),
  callsReal: (args) => [(access) => access.real(args.length > 0 ? args : access.args)],
  returnsDefault: () => [(access, double) => stubAnswer(double, access)],
} satisfies Record<string, (args: unknown[]) => Response[]>;

export type ResponseName = keyof typeof RESPONSES;

/** The end of a chain, to which responses are added. */
export class Responder implements Record<ResponseName, unknown> {
  readonly #interaction: Interaction;

  constructor(interaction: Interaction) {
    this.#interaction = interaction;
  }

  static is(value: object): boolean {
    return #interaction in value;
  }

  returns(...values: unknown[]): this {
    return this.#add(RESPONSES.returns(values));
  }

  resolves(...values: unknown[]): this {
    return this.#add(RESPONSES.resolves(values));
  }

  throws(...errors: unknown[]): this {
    return this.#add(RESPONSES.throws(errors));
  }

  rejects(...errors: unknown[]): this {
    return this.#add(RESPONSES.rejects(errors));
  }

  answers(...functions: unknown[]): this {
    return this.#add(RESPONSES.answers(functions));
  }

  callsReal(...args: unknown[]): this {
    return this.#add(RESPONSES.callsReal(args));
  }

  returnsDefault(..._none: unknown[]): this {
    return this.#add(RESPONSES.returnsDefault());
  }

  #add(responses: Response[]): this {
    for (const response of responses) this.#interaction.responses.push(response);
    return this;
  }
}

/** An assertion that fails in an answer fails the feature, also if the app catches it. */
function keepingAssertions(double: Double, compute: () => unknown): unknown {
  const session = double.liveSession;
  const keep = (error: unknown): never => {
    if (isFailedAssertion(error)) session?.keep(error);
    throw error;
  };
  try {
    const result = compute();
    if (types.isPromise(result)) result.catch(keep).catch(() => {});
    return result;
  } catch (error) {
    return keep(error);
  }
}

/** Spock's `>> _` would give the matcher itself here, which is truthy. */
function results(values: unknown[], name: string): unknown[] {
  if (values.includes(_))
    throw new TypeError(`${name}() cannot give _. For a stub's empty value use returnsDefault().`);
  values.forEach(noteAsAnswer);
  return atLeastOne(values);
}

function atLeastOne(values: unknown[]): unknown[] {
  return values.length > 0 ? values : [undefined];
}

function required(errors: unknown[], name: string): unknown[] {
  if (errors.length === 0) throw new TypeError(`${name}() needs the error: ${name}(new Error('…')).`);
  return errors;
}
