import { isDeepStrictEqual } from 'node:util';
import { countUse, describeMock } from '@specbean/mock';
import { answersOf, type Replacement } from '../swap/replacement.js';
import { callMember, useOf, type Question } from '../swap/stand-in.js';
import { beanName, isSameBean, type BeanSelector } from '../token.js';
import { replacementOf } from './assumptions.js';
import { copyOf, failureOf, isSameOutcome, outcomeOf, settle, type Outcome } from './outcome.js';

/** One thing that a double was asked while beans were built. */
export interface Answer {
  readonly bean: BeanSelector;
  /** With its arguments as they were. */
  readonly question: Question;
  readonly outcome: Outcome;
  /** The arguments afterwards, since a function may answer by changing them. */
  readonly changed: unknown[];
  /** Gives or throws what the double did. */
  readonly again: () => unknown;
}

/**
 * What the doubles answered while beans were built. Each iteration has new doubles, which are asked the same, just as
 * a boot of their own would ask them. So the calls count alike in each, and other answers show that it needs one.
 */
export class Answers {
  readonly given: Answer[] = [];

  /** @param ahead what the present doubles were asked just now, and must not be asked a second time. */
  constructor(private readonly ahead: Answer[] = []) {}

  record(bean: BeanSelector, question: Question, ask: () => unknown): unknown {
    const index = this.ahead.findIndex(
      (each) => isSameBean(each.bean, bean) && isDeepStrictEqual(each.question, question),
    );
    const [known] = index < 0 ? [] : this.ahead.splice(index, 1);
    for (const [place, arg] of known ? argsOf(question).entries() : []) {
      if (!isDeepStrictEqual(arg, known?.changed[place])) Object.assign(arg as object, known?.changed[place]);
    }
    const answer = known ?? answerTo(bean, question, ask);
    this.given.push(answer);
    return answer.again();
  }

  /**
   * Asks these replacements the same, up to the first answer that differs. Gives whether none did.
   * @param asked gets each new answer.
   */
  async repeat(replacements: readonly Replacement[], asked: Answer[]): Promise<boolean> {
    for (const { bean, question, outcome, changed } of this.given) {
      const replacement = replacementOf(bean, replacements);
      // A double that has been told nothing has nothing to count, and answers as any other of its kind.
      if (!replacement || question.kind === 'member' || typeof answersOf(replacement) === 'string') continue;
      const double = replacement.value();
      if (replacement.field?.shared) {
        recount(double, question);
        continue;
      }
      const copy = copyOfQuestion(question);
      const next = answerTo(bean, copy, () => put(copy, Object(double) as object, beanName(bean)));
      asked.push(next);
      await settle(next.outcome);
      if (!isSameOutcome(outcome, next.outcome) || !isDeepStrictEqual(changed, next.changed)) return false;
    }
    return true;
  }
}

/** A shared mock has its answers for the whole spec, but forgets its calls with each iteration. */
function recount(double: unknown, question: Question): void {
  const use = useOf(question);
  if (use && describeMock(double)) countUse(double, use);
}

function answerTo(bean: BeanSelector, asked: Question, ask: () => unknown): Answer {
  const question = copyOfQuestion(asked);
  const ending = (outcome: Outcome, again: () => unknown): Answer => ({
    bean,
    question,
    outcome,
    again,
    changed: argsOf(asked).map(copyOf),
  });
  try {
    const result = ask();
    return ending(outcomeOf(result), () => result);
  } catch (error) {
    return ending(failureOf(error), () => {
      throw error;
    });
  }
}

function put(question: Exclude<Question, { kind: 'member' }>, double: object, name: string): unknown {
  switch (question.kind) {
    case 'call':
      return callMember(double, question.key, question.args, name);
    case 'apply':
      return Reflect.apply(double as Function, undefined, question.args);
    case 'construct':
      return Reflect.construct(double as Function, question.args);
    case 'get':
      return Reflect.get(double, question.key);
    case 'has':
      return question.key in double;
    case 'keys':
      return Reflect.ownKeys(double);
  }
}

function argsOf(question: Question): unknown[] {
  return 'args' in question ? question.args : [];
}

function copyOfQuestion<Q extends Question>(question: Q): Q {
  return 'args' in question ? { ...question, args: question.args.map(copyOf) } : question;
}
