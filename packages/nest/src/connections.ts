import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { Server, type Socket } from 'node:net';
import { clearInterval, setInterval } from 'node:timers';

const REQUESTS = 'http.server.request.start';
/** How long a request may still take once its app is closing, in milliseconds. */
const GRACE = 200;

/** The open connections of an app. A server does not close while it has one, as for a request that gets no answer. */
export class Connections {
  readonly #open = new Set<Socket>();
  #handlers: unknown[] = [];

  watch(server: unknown): void {
    if (!(server instanceof Server)) return;
    this.#handlers = server.listeners('request');
    server.on('connection', (socket: Socket) => this.#add(socket));
    subscribe(REQUESTS, this.#onRequest);
  }

  /** Cuts what `close` would wait for, and what is left when it ends. */
  async cutDuring(close: () => Promise<void>): Promise<void> {
    const timer = setInterval(() => this.#cut(), GRACE);
    // It must not keep the process alive for a hook that never ends.
    timer.unref();
    try {
      await close();
    } finally {
      clearInterval(timer);
      unsubscribe(REQUESTS, this.#onRequest);
      this.#cut();
    }
  }

  /** Fastify makes a second server for `localhost`, and supertest makes one for a bare handler. */
  readonly #onRequest = (message: unknown): void => {
    const { server, socket } = message as { server: Server; socket: Socket };
    if (this.#open.has(socket)) return;
    if (server.listeners('request').some((each) => this.#handlers.includes(each))) this.#add(socket);
  };

  #add(socket: Socket): void {
    this.#open.add(socket);
    socket.once('close', () => this.#open.delete(socket));
  }

  #cut(): void {
    for (const socket of this.#open) socket.destroy();
  }
}
