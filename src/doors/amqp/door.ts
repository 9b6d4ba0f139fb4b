import type { QueueRecords } from '../../jobs/index.ts';
import type { Broker } from '../../queue/broker.ts';
import type { Subscription } from '../../queue/work-queue.ts';
import type { DoorContext } from '../context.ts';
import { QueueDoor } from '../queue/queue-door.ts';
import { amqpTransport } from './transport.ts';

/** Takes requests from `{prefix}.requests`. */
export async function openAmqpDoor(broker: Broker, context: DoorContext, records: QueueRecords): Promise<Subscription> {
  // A message to a queue that does not exist yet would be dropped, so the queues come before we say we are ready.
  await Promise.allSettled([
    broker.declare(broker.queueName('requests')),
    broker.declare(broker.queueName('rejected')),
  ]);
  return new QueueDoor(amqpTransport(broker, context), context, records, await records.signingSecret());
}
