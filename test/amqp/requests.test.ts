import { jsonOf, type QueueClient } from '../queue/client.ts';
import { queueDoorContract } from '../queue/contract.ts';
import { openBroker } from '../support/amqp.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { inline, NOTE } from '../support/rest.ts';

const shared = stoppedIn(afterAll);
let client: QueueClient;
let gateway: Gateway;

async function openClient(): Promise<QueueClient> {
  const broker = await openBroker();
  return {
    ...broker,
    async request(body, options = {}) {
      // What RabbitMQ's JMS client says of every body.
      await broker.request(body, { contentType: 'application/octet-stream', ...options });
      return options.messageId;
    },
    temporaryQueue: async () => (await broker.channel.assertQueue('', { exclusive: true })).queue,
    async take(queue) {
      const { content, properties } = await broker.take(queue);
      const { JMSType, 'x-delivery-count': _count, ...headers } = properties.headers ?? {};
      const persistent = properties.deliveryMode === 2;
      return { ...properties, body: content, headers, persistent, isText: JMSType === 'TextMessage' };
    },
    async stop() {
      await broker.channel.deleteQueue(`${broker.prefix}.waiting.busy`);
      await broker.stop();
    },
  };
}

beforeAll(async () => {
  client = await shared(openClient());
  gateway = await shared(startGateway(client.env));
});

describe('as a queue door', () => queueDoorContract({ name: 'amqp', shared: () => ({ client, gateway }), openClient }));

test.each(['/queue/', '/amq/queue/'])('a reply address may start with %s, as in STOMP', async (start) => {
  const queue = await client.replyQueue();
  await client.request({ inputs: [inline(NOTE)] }, { replyTo: start + queue });
  expect(jsonOf(await client.take(queue)).type).toBe('job.succeeded');

  await client.request({ inputs: [inline(NOTE)] }, { replyTo: `${start}${client.prefix}.requests` });
  expect((await client.take(`${client.prefix}.rejected`)).headers.error_code).toBe('FORBIDDEN');
});
