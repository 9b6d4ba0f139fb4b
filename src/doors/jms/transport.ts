import { randomUUID } from 'node:crypto';
import type { ActiveMq } from '../../queue/stomp/activemq.ts';
import type { Subscription } from '../../queue/work-queue.ts';
import type { DoorContext } from '../context.ts';
import { reject } from '../queue/rejection.ts';
import type { Receiver, Transport } from '../queue/transport.ts';
import { lacksContent, toQueueMessage } from './message.ts';

// Messages in hand are held in memory whole.
const PREFETCH = 8;

function consume(broker: ActiveMq, queue: string, receive: Receiver): Subscription {
  return broker.consume(queue, PREFETCH, ({ frame, signal, acknowledge, deadLetter }) =>
    receive({
      message: toQueueMessage(frame),
      redelivered: frame.headers.redelivered === 'true',
      // ActiveMQ sets no limit on deliveries to a STOMP client.
      nearDeliveryLimit: false,
      signal,
      // The parked copy lacks what the broker did not pass on, so the broker is asked to keep the original.
      acknowledge: lacksContent(frame) ? deadLetter : acknowledge,
    }),
  );
}

export function jmsTransport(broker: ActiveMq, context: DoorContext): Transport {
  return {
    door: 'jms',
    prefetch: PREFETCH,
    owns: (queue) => broker.owns(queue),
    queuesAt: (address) => broker.queuesAt(address),
    consumeRequests: (receive) => consume(broker, 'requests', receive),
    consumeWaiting: (client, receive) => consume(broker, `waiting.${client}`, receive),
    sendToWaiting: (client, body) => broker.sendToOwn(`waiting.${client}`, { body, messageId: randomUUID() }),
    park: (rejection) => reject(broker, rejection, context),
    expireParked: () => broker.expireRejected(context.settings.retention),
  };
}
