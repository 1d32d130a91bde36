import supertest from 'supertest';
import { PATIENCE } from '../support/doubles.js';

export const QUIET = { platform: 'express', application: { logger: false } } as const;

/** Gives the app's host and port. It starts the server itself, since supertest would listen on every interface. */
export async function addressOf(app) {
  const server = app.getHttpServer();
  if (!server.listening) await app.listen(0, '127.0.0.1');
  return `127.0.0.1:${server.address().port}`;
}

export const http = async (app) => supertest.agent(`http://${await addressOf(app)}`).timeout(PATIENCE);
