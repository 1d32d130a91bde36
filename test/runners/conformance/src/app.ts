import { Module, type INestApplication } from '@nestjs/common';
import { note } from './events.js';
import { Orders } from './orders.js';
import { Gateway, Payments } from './payments.js';

@Module({ providers: [Orders, Payments, Gateway] })
export class App {
  /** Keeps the process alive until the app is closed. */
  #timer?: NodeJS.Timeout;

  onModuleInit(): void {
    note('boot');
    this.#timer = setInterval(() => {}, 1000);
  }

  onModuleDestroy(): void {
    clearInterval(this.#timer);
    note('close');
  }
}

/** Nest only logs what a destroy hook throws, so it is the server that fails to close on demand. */
export function configure(app: INestApplication): void {
  if (process.env.FAIL_TO_CLOSE)
    app.getHttpAdapter().close = () => Promise.reject(new Error('The pool would not drain.'));
}
