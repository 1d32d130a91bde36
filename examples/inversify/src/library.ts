import 'reflect-metadata';
import { Container } from 'inversify';
import { Loans } from './loans.js';
import { CHANNEL, CLOCK, type Channel, type Clock } from './ports.js';
import { Reminders } from './reminders.js';

export function library(): Container {
  const container = new Container({ defaultScope: 'Singleton' });
  container.bind<Clock>(CLOCK).toConstantValue({ now: () => new Date() });
  for (const name of ['email', 'sms']) {
    const notify = async (member: string, text: string): Promise<void> => console.log(`${name} to ${member}: ${text}`);
    container.bind<Channel>(CHANNEL).toConstantValue({ notify }).whenNamed(name);
  }
  container.bind(Loans).toSelf();
  container.bind(Reminders).toSelf();
  return container;
}
