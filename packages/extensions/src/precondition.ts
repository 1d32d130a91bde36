import { types } from 'node:util';
import type { Invocation, ModelNode } from '@specbean/core';
import { conditionFailed } from './failures.js';
import { nodeVersion, operatingSystem, type NodeVersion, type OperatingSystem } from './platform.js';

// A decorator is not told its class. Annotate the parameter, `Precondition<MySpec, Row>`, to have it checked.
// oxlint-disable-next-line typescript/no-explicit-any
export type Unchecked = any;

/** What the condition of `@IgnoreIf`, `@Requires` and `@PendingFeatureIf` sees. What it reads decides when it runs. */
export interface Precondition<Spec = Unchecked, Row = Unchecked> {
  readonly env: Readonly<Record<string, string | undefined>>;
  readonly os: OperatingSystem;
  readonly node: NodeVersion;
  /** The `@Shared` fields. */
  readonly shared: Spec;
  /** The iteration's instance, after `setup()`. */
  readonly instance: Spec;
  /** The iteration's row. */
  readonly data: Row;
}

/** A condition of a directive. It may be async, and may be called more than once. */
export type Predicate = (context: Precondition) => unknown;

/** Undefined where the condition reads what does not exist yet. */
type Verdict = boolean | undefined;

const NOT_YET = new Error('The condition reads what does not exist yet; it will be called again.');

/** Evaluates a condition as early as what it reads allows. */
export class StagedCondition {
  /** It has read the instance or the row, so its verdict holds for one iteration only. */
  isPerIteration = false;

  constructor(
    private readonly node: ModelNode,
    private readonly directive: string,
    private readonly predicate: Predicate,
  ) {}

  /** While the spec is declared, when nothing can be awaited. */
  atLoad(): Verdict {
    if (types.isAsyncFunction(this.predicate)) return undefined;
    const reading = this.#reading(undefined);
    try {
      const result = this.predicate(reading.context);
      if (typeof (result as PromiseLike<unknown> | undefined)?.then !== 'function') return reading.verdict(result);
      // The spec calls it again when it runs, and then reports its error.
      if (types.isPromise(result)) result.catch(() => {});
      return undefined;
    } catch (error) {
      return reading.failure(error);
    }
  }

  async at(invocation: Invocation): Promise<Verdict> {
    const reading = this.#reading(invocation);
    try {
      return reading.verdict(await this.predicate(reading.context));
    } catch (error) {
      return reading.failure(error);
    }
  }

  #reading(invocation: Invocation | undefined): Reading {
    // Kept apart from the error, which the condition may catch.
    let isEarly = false;
    const notYet = (): never => {
      isEarly = true;
      throw NOT_YET;
    };
    const inIteration = (): Invocation => {
      this.isPerIteration = true;
      return invocation?.iteration ? invocation : notYet();
    };
    return {
      context: {
        env: process.env,
        os: operatingSystem(),
        node: nodeVersion(),
        get shared() {
          if (!invocation || invocation.point === 'sharedInitializer') return notYet();
          return invocation.feature ? invocation.sharedInstance : beforeSetupSpec(invocation.sharedInstance, notYet);
        },
        get instance() {
          return inIteration().instance;
        },
        get data() {
          return refuseUnknown(inIteration().iteration?.data ?? {});
        },
      },
      verdict: (result) => (isEarly ? undefined : Boolean(result)),
      failure: (error) => {
        if (!isEarly) throw conditionFailed(this.node, this.directive, error);
      },
    };
  }
}

interface Reading {
  readonly context: Precondition;
  verdict(result: unknown): Verdict;
  failure(error: unknown): undefined;
}

/** A field that has no value yet may get one in `setupSpec`. */
function beforeSetupSpec(shared: object, notYet: () => never): object {
  return new Proxy(shared, {
    get(target, key, receiver): unknown {
      const value: unknown = Reflect.get(target, key, receiver);
      return value === undefined && key in target ? notYet() : value;
    },
  });
}

/** A misspelled variable would silently decide the same for every row. */
function refuseUnknown(row: object): object {
  return new Proxy(row, {
    get(target, key): unknown {
      if (typeof key === 'symbol' || key in target || key === 'toJSON') return Reflect.get(target, key);
      const known = Object.keys(target).join(', ');
      throw new ReferenceError(`the data has no ${key}. ${known ? `Use one of: ${known}.` : 'Add @Where.'}`);
    },
  });
}
