import type { QueueRecords } from '../../jobs/index.ts';
import type { ActiveMq } from '../../queue/stomp/activemq.ts';
import type { Subscription } from '../../queue/work-queue.ts';
import type { DoorContext } from '../context.ts';
import { QueueDoor } from '../queue/queue-door.ts';
import { jmsTransport } from './transport.ts';

/** Takes requests from `{prefix}.requests` on ActiveMQ. */
export async function openJmsDoor(
  broker: ActiveMq,
  context: DoorContext,
  records: QueueRecords,
): Promise<Subscription> {
  return new QueueDoor(jmsTransport(broker, context), context, records, await records.signingSecret());
}
