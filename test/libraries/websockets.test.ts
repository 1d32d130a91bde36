import { on as eventsOf, once } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import { WsAdapter } from '@nestjs/platform-ws';
import { MessageBody, SubscribeMessage, WebSocketGateway } from '@nestjs/websockets';
import { nest } from 'specbean/nest';
import { WebSocket } from 'ws';
import { PATIENCE, reachesDoubles, real } from '../support/doubles.js';
import { QUIET, addressOf } from './http.js';

@WebSocketGateway()
class Chat {
  @SubscribeMessage('say') say(@MessageBody() _text: string) {
    return real('say');
  }
}

@WebSocketGateway()
class Door {
  handleConnection(client) {
    client.send(JSON.stringify(real('handleConnection')));
  }
}

/** It answers after the other gateways, so a client need not wait for a reply that does not come. */
@WebSocketGateway()
class Farewell {
  @SubscribeMessage('bye') bye() {
    return setImmediate('bye');
  }
}

const configure = (app) => app.useWebSocketAdapter(new WsAdapter(app));
const contextWith = (gateway) => (swap) => nest({ providers: [gateway, Farewell] }, { ...QUIET, configure, swap });

/** Connects, sends the messages, and gives the first reply. */
async function talk(app, ...messages) {
  const signal = AbortSignal.timeout(PATIENCE);
  const socket = new WebSocket(`ws://${await addressOf(app)}`);
  try {
    const replies = eventsOf(socket, 'message', { signal });
    await once(socket, 'open', { signal });
    for (const message of [...messages, { event: 'bye' }]) socket.send(JSON.stringify(message));
    const [reply] = (await replies.next()).value;
    return JSON.parse(reply);
  } finally {
    socket.terminate();
  }
}

describe('@nestjs/websockets', () => {
  reachesDoubles("a gateway's message handler", {
    contextOf: contextWith(Chat),
    bean: Chat,
    method: 'say',
    request: (app) => talk(app, { event: 'say', data: 'hello' }),
  });

  reachesDoubles("a gateway's handleConnection", {
    contextOf: contextWith(Door),
    bean: Door,
    method: 'handleConnection',
    request: talk,
    answer: (client) => client.send(JSON.stringify('stubbed')),
  });
});
