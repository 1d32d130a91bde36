import assert from 'node:assert/strict';
import { openSession } from '../src/index.js';

/** Runs the body as one iteration, which must pass. */
export async function passes(body) {
  const session = openSession();
  let late;
  try {
    await body(session);
    session.verify();
  } finally {
    late = session.close();
  }
  assert.deepEqual(late, []);
}

/** Declares a test whose body is one passing iteration. */
export function feature(title, body) {
  it(title, () => passes(body));
}

/** Runs the body as one iteration, which must fail, and gives the message with its places made anonymous. */
export async function failure(body) {
  const error = await passes(body).then(
    () => assert.fail('the iteration passed'),
    (thrown) => thrown,
  );
  return anonymous(error.message);
}

export function anonymous(message) {
  return message.replace(/at \S+\.test\.ts:\d+/g, 'at PLACE');
}

export class Gateway {
  currency = 'EUR';

  constructor() {
    throw new Error('the constructor ran');
  }

  get port(): number {
    return 443;
  }

  set port(_port: number) {}

  send(_text?: unknown, _more?: unknown): string {
    return 'real';
  }

  sendTwice(text: string): string {
    return this.send(text) + this.send(text);
  }

  close(): void {}

  async charge(_order: object): Promise<string> {
    return 'real';
  }
}
