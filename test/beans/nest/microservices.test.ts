import { setImmediate } from 'node:timers/promises';
import { Controller } from '@nestjs/common';
import { ClientProxyFactory, EventPattern, MessagePattern, Payload, Transport } from '@nestjs/microservices';
import { catchError, lastValueFrom, of, timeout } from 'rxjs';
import { nest } from 'specbean/nest';
import { PATIENCE, reachesDoubles, real } from '../../support/doubles.js';
import { portOf } from '../versions.js';

@Controller()
class Orders {
  @MessagePattern('find') find(@Payload() _id: number) {
    return real('find');
  }
  @EventPattern('paid') onPaid(@Payload() _id: number) {
    real('onPaid');
  }
}

/** An event has no reply, so a client asks this afterwards to know that the event has been handled. */
@Controller()
class Health {
  @MessagePattern('ping') ping() {
    return setImmediate('pong');
  }
}

const tcp = (port) => ({ transport: Transport.TCP, options: { host: '127.0.0.1', port } }) as const;
/** Nest 10 takes the number 0 for no port at all, and listens on 3000. */
const ANY_PORT = '0';
const contextOf = (swap) =>
  nest({ controllers: [Orders, Health] }, { microservice: { ...tcp(ANY_PORT), logger: false }, swap });

/** Gives the reply, or the error that came in its place. */
const replyTo = (sent) =>
  lastValueFrom(
    sent.pipe(
      catchError((error) => of(error)),
      timeout(PATIENCE),
    ),
    { defaultValue: undefined },
  );

const withClient = (use) => async (app) => {
  const client = ClientProxyFactory.create(tcp(portOf(app)));
  try {
    return await use(client);
  } finally {
    await client.close();
  }
};

describe('a Nest microservice over TCP', () => {
  reachesDoubles('a message pattern', {
    contextOf,
    bean: Orders,
    method: 'find',
    request: withClient((client) => replyTo(client.send('find', 7))),
  });

  reachesDoubles('an event pattern', {
    contextOf,
    bean: Orders,
    method: 'onPaid',
    oneWay: true,
    request: withClient(async (client) => {
      await replyTo(client.emit('paid', 7));
      await replyTo(client.send('ping', 0));
    }),
  });
});
