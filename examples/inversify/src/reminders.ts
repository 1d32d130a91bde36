import { inject, injectable, named } from 'inversify';
import { DAY, Loans } from './loans.js';
import { CHANNEL, CLOCK, type Channel, type Clock } from './ports.js';

@injectable()
export class Reminders {
  constructor(
    @inject(Loans) private readonly loans: Loans,
    @inject(CLOCK) private readonly clock: Clock,
    @inject(CHANNEL) @named('email') private readonly email: Channel,
    @inject(CHANNEL) @named('sms') private readonly sms: Channel,
  ) {}

  /** A member gets a text message in place of an email once a book is over a week late. */
  async send(): Promise<void> {
    for (const { member, title, due } of this.loans.overdue()) {
      const channel = this.clock.now().getTime() - due.getTime() > 7 * DAY ? this.sms : this.email;
      await channel.notify(member, `Please bring back ${title}.`);
    }
  }
}
