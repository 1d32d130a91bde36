import { Autowired, Context, DirtiesContext, Spec, SpecBean, _, calls } from 'specbean';
import { inversify } from 'specbean/inversify';
import { library } from '../src/library.js';
import { DAY, Loans } from '../src/loans.js';
import { CHANNEL, CLOCK, type Channel, type Clock } from '../src/ports.js';
import { Reminders } from '../src/reminders.js';

class FakeClock implements Clock {
  days = 0;

  now() {
    return new Date(this.days * DAY);
  }
}

@Spec
@Context(inversify(library))
export class RemindersSpec {
  @SpecBean(CLOCK) clock = new FakeClock();
  @SpecBean(CHANNEL, { name: 'email' }) email!: Channel;
  @SpecBean(CHANNEL, { name: 'sms' }) sms!: Channel;
  @Autowired loans!: Loans;
  @Autowired reminders!: Reminders;

  // The loan stays in the real Loans, so the next spec gets a new app.
  @DirtiesContext
  async 'reminds by email first, and by text message after a week'() {
    given: this.loans.lend('member-7', 'Moby-Dick');

    when: 'the book is a day late';
    this.clock.days = 15;
    await this.reminders.send();

    then: calls(1, this.email).notify('member-7', 'Please bring back Moby-Dick.');
    calls(0, this.sms);

    when: 'it is over a week late';
    this.clock.days = 22;
    await this.reminders.send();

    then: calls(1, this.sms).notify('member-7', _);
    calls(0, this.email);
  }

  async 'reminds nobody when nothing is on loan'() {
    when: this.clock.days = 100;
    await this.reminders.send();

    then: calls(0, _);
  }
}
