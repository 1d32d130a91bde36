import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { ConfigService } from '@nestjs/config';
import {
  AutoCleanup,
  Autowired,
  Context,
  Mock,
  Shared,
  Spec,
  SpecBean,
  Stub,
  _,
  calls,
  equal,
  on,
  thrown,
} from 'specbean';
import { nest } from 'specbean/nest';
import { CardDeclined, PaymentGateway } from '../src/payments/payment-gateway.service.js';

type Provider = (route: string, body: unknown) => { status: number; body?: object };

// One class on its own, against a server on loopback whose answers come from a mock.
@Spec
@Context(nest({ providers: [PaymentGateway] }))
export class PaymentGatewaySpec {
  @Shared provider = Mock<Provider>();
  @Shared @AutoCleanup server = createServer(async (request, response) => {
    const { status, body } = this.provider(`${request.method} ${request.url}`, await json(request));
    response.writeHead(status).end(JSON.stringify(body));
  });
  // The gateway's constructor gets this answer while the app boots.
  @SpecBean config = Stub(ConfigService, (config) => {
    const { port } = this.server.address() as AddressInfo;
    on(config).getOrThrow('payments.url').returns(`http://127.0.0.1:${port}`);
  });
  @Autowired gateway!: PaymentGateway;

  async setupSpec() {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
  }

  async 'posts a charge to the configured provider'() {
    when: 'a card is charged';
    const charge = await this.gateway.charge({ cents: 4200, reference: 'order-7' });

    then: calls(1, this.provider)('POST /charges', { cents: 4200, reference: 'order-7' }).returns({
      status: 201,
      body: { id: 'ch_1' },
    });
    equal(charge, { id: 'ch_1' });
  }

  async 'tells of a declined card'() {
    given: on(this.provider)('POST /charges', _).returns({ status: 402 });

    when: await this.gateway.charge({ cents: 4200, reference: 'order-7' });

    then: thrown(CardDeclined);
  }
}
