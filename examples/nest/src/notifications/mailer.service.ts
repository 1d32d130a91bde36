import { Injectable, Logger } from '@nestjs/common';

@Injectable()
export class Mailer {
  readonly #log = new Logger(Mailer.name);

  async send(to: string, subject: string): Promise<void> {
    this.#log.log(`To ${to}: ${subject}`);
  }
}
