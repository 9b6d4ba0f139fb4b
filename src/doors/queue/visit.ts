import { Visit } from '../../audit-visit.ts';
import type { QueueDoorName } from '../../jobs/index.ts';
import { parseTraceparent } from '../../trace.ts';
import type { DoorContext } from '../context.ts';
import { headerOf, messageIdOf } from './request.ts';
import type { QueueMessage } from './transport.ts';

/** A broker does not tell its sender's address, so the trail names the broker, and its user where it vouches for one. */
export function visitFor({ audit, settings }: DoorContext, door: QueueDoorName, message: QueueMessage): Visit {
  const brokers = [(door === 'amqp' ? settings.amqpUrl : settings.stompUrl) ?? []].flat();
  const visit = new Visit(audit, {
    door,
    from: brokers.map((url) => new URL(url).host).join(', '),
    brokerUser: message.userId,
    messageId: messageIdOf(message),
    traceparent: parseTraceparent(headerOf(message, 'traceparent')),
  });
  visit.intend('request', 'job.submit');
  return visit;
}
