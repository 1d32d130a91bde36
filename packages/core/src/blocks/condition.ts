import { types } from 'node:util';
import { drawDiagram, isMatcher, type ShownValue } from '@specbean/conditions';
import { asError } from '../failures.js';
import { ConditionNotSatisfiedError, annotate, isVerdict, raisedBy } from './errors.js';
import {
  holds,
  mismatchOf,
  notAwaited,
  notSatisfied,
  whyAlwaysTrue,
  whyUnsettled,
  type Mismatch,
} from './judgement.js';

/** A `procedure` is a call of a function that is known to return no value. */
export type ConditionKind = 'value' | 'member' | 'call' | 'procedure';

/** How the engine spells a recorded operand in its own messages, such as "… is not a function". */
const RECORDER_IN_MESSAGE = /__condition\.(\w+\(\.\.\.\)|held)/g;

/** One evaluation of a condition. Transformed code passes each sub-value through it. */
export class Condition {
  /** The object before a `?.`, once `absent` has found it present. */
  held: unknown;
  /** Each slot and then its value, in the order of their evaluation. */
  readonly #recorded: unknown[] = [];
  #mismatch: Mismatch | undefined;

  constructor(
    private readonly text: string,
    private readonly indent: number,
    private readonly anchors: readonly number[],
    private readonly kind: ConditionKind,
  ) {}

  at<T>(slot: number, value: T): T {
    this.#recorded.push(slot, value);
    return value;
  }

  absent(object: unknown): boolean {
    this.held = object;
    return object === undefined || object === null;
  }

  same(actual: unknown, expected: unknown): boolean {
    return actual === expected || this.#note({ by: 'identity', actual, expected });
  }

  alike(actual: unknown, expected: unknown): boolean {
    // oxlint-disable-next-line eqeqeq -- it stands for the user's own ==
    return actual == expected || this.#note({ by: 'identity', actual, expected });
  }

  equal(actual: unknown, expected: unknown): boolean {
    return this.#note(mismatchOf('equal', actual, expected));
  }

  that(actual: unknown, matcher: unknown): boolean {
    return this.#note(mismatchOf('that', actual, matcher));
  }

  /** For an operand where a promise would make the condition hold whatever it resolves to. */
  settled<T>(operand: T): T {
    if (!types.isPromise(operand)) return operand;
    const problem = 'A value in this condition is a promise, and nothing waits for it. Put await before it.';
    // oxlint-disable-next-line typescript/unbound-method
    throw raisedBy(this.settled, notAwaited(operand, `${problem}\n\n${this.#diagram()}`));
  }

  check(value: unknown, message?: string): void {
    if (value === true) return;
    const misuse = whyUnsettled(value) ?? whyAlwaysTrue(value, this.kind);
    if (!misuse && (holds(value) || (value === undefined && this.kind === 'procedure'))) return;
    if (misuse) misuse.message += `\n\n${this.#diagram()}`;
    const paragraphs = ['Condition not satisfied:', this.#diagram(), message, this.#hint(value)];
    // oxlint-disable-next-line typescript/unbound-method
    throw raisedBy(this.check, misuse ?? notSatisfied(paragraphs, this.#mismatch));
  }

  /** Gives the error to throw for one that came out of the evaluation. */
  threw(thrown: unknown): unknown {
    if (thrown instanceof ConditionNotSatisfiedError || isVerdict(thrown)) return thrown;
    const error = asError(annotate(thrown, `Thrown in the condition:\n\n${this.#diagram()}`));
    error.message = error.message.replace(RECORDER_IN_MESSAGE, '(…)');
    error.stack = error.stack?.replace(RECORDER_IN_MESSAGE, '(…)');
    return error;
  }

  #note(mismatch: Mismatch | undefined): boolean {
    this.#mismatch = mismatch;
    return mismatch === undefined;
  }

  #hint(value: unknown): string | undefined {
    if (value === undefined && this.kind === 'call') {
      return 'The call gave undefined. If it is not meant as a condition, or asserts by itself, put void before it.';
    }
    if (value) return 'An empty collection does not hold.';
    return this.#recorded.some(types.isPromise) ? 'One of the values is a promise. Is an await missing?' : undefined;
  }

  #diagram(): string {
    const recorded = this.#recorded;
    const values = Array.from({ length: recorded.length / 2 }, (_, index) => ({
      offset: this.anchors[recorded[2 * index] as number] ?? 0,
      value: recorded[2 * index + 1],
    }));
    return drawDiagram(
      { text: this.text, indent: this.indent },
      values.filter((shown) => this.#saysMore(shown)),
    );
  }

  /** A class under its own name, or a matcher, would only repeat the source. */
  #saysMore({ offset, value }: ShownValue): boolean {
    const name: unknown = typeof value === 'function' && Reflect.getOwnPropertyDescriptor(value, 'name')?.value;
    return (
      !isMatcher(value) && !(typeof name === 'string' && /^[A-Z]/.test(name) && this.text.startsWith(name, offset))
    );
  }
}
