import { randomUUID } from 'node:crypto';
import type { Broker, Message } from '../../queue/broker.ts';
import type { Subscription } from '../../queue/work-queue.ts';
import type { DoorContext } from '../context.ts';
import { reject } from '../queue/rejection.ts';
import type { QueueMessage, Receiver, Transport } from '../queue/transport.ts';

// Messages in hand are held in memory whole, and one may have 128 MiB.
const PREFETCH = 8;
// In a queue that an operator made, RabbitMQ 4 drops a message after 20 deliveries. One that cannot be stored is parked before.
const MOST_DELIVERIES = 15;

/** Clients send text as a string or as bytes, and a reference may well be a number. */
function textOf(value: unknown): string | undefined {
  const isText = ['string', 'number', 'boolean'].includes(typeof value) || Buffer.isBuffer(value);
  return (isText && String(value)) || undefined;
}

function toQueueMessage({ content, properties }: Message): QueueMessage {
  const headers = Object.entries(properties.headers ?? {});
  return {
    body: content,
    headers: Object.fromEntries(headers.map(([name, value]) => [name, textOf(value) ?? ''])),
    messageId: textOf(properties.messageId),
    correlationId: textOf(properties.correlationId),
    replyTo: textOf(properties.replyTo),
    contentType: textOf(properties.contentType),
    // The broker refuses a message whose user_id is not the user who sends it.
    userId: textOf(properties.userId),
    timestamp: textOf(properties.timestamp),
  };
}

function consume(broker: Broker, queue: string, receive: Receiver): Subscription {
  return broker.consume(queue, PREFETCH, async (delivered, signal, acknowledge) => {
    const message = toQueueMessage(delivered);
    const { redelivered } = delivered.fields;
    const nearDeliveryLimit = Number(message.headers['x-delivery-count']) >= MOST_DELIVERIES;
    await receive({ message, redelivered, nearDeliveryLimit, signal, acknowledge });
    return false;
  });
}

export function amqpTransport(broker: Broker, context: DoorContext): Transport {
  return {
    door: 'amqp',
    prefetch: PREFETCH,
    owns: (queue) => broker.owns(queue),
    queuesAt: (address) => broker.queuesAt(address),
    consumeRequests: (receive) => consume(broker, broker.queueName('requests'), receive),
    consumeWaiting: (client, receive) => consume(broker, broker.waitingQueueName(client), receive),
    sendToWaiting: (client, body) =>
      broker.publishToOwn(broker.waitingQueueName(client), body, { messageId: randomUUID() }),
    park: (rejection) => reject(broker, rejection, context),
    expireParked: () => broker.expireRejected(context.settings.retention),
  };
}
