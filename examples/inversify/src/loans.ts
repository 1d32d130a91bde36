import { inject, injectable } from 'inversify';
import { CLOCK, type Clock } from './ports.js';

export interface Loan {
  readonly member: string;
  readonly title: string;
  readonly due: Date;
}

export const DAY = 24 * 60 * 60 * 1000;

@injectable()
export class Loans {
  readonly #open: Loan[] = [];

  constructor(@inject(CLOCK) private readonly clock: Clock) {}

  lend(member: string, title: string): Loan {
    const loan = { member, title, due: new Date(this.clock.now().getTime() + 14 * DAY) };
    this.#open.push(loan);
    return loan;
  }

  overdue(): Loan[] {
    return this.#open.filter(({ due }) => due < this.clock.now());
  }
}
