import { randomUUID } from 'node:crypto';
import { messageOf, type Failure } from '../../errors.ts';
import type { Logger } from '../../logging.ts';
import type { Broker } from '../../queue/broker.ts';
import { parkedForm } from '../queue/parked.ts';
import { LONGEST_PROPERTY, messageIdOf, replyOf } from '../queue/request.ts';
import type { QueueMessage } from '../queue/transport.ts';

/** Parks a refused request in the rejected queue, then tells its sender. */
export async function reject(
  broker: Broker,
  message: QueueMessage,
  error: Failure,
  plain: boolean,
  log: Logger,
): Promise<void> {
  const reply = replyOf(message);
  const { body, headers } = parkedForm(message, error, plain);
  await broker.publishToOwn(broker.queueName('rejected'), body, {
    messageId: fitted(messageIdOf(message)) ?? randomUUID(),
    correlationId: fitted(reply?.correlationId),
    replyTo: fitted(reply?.queue),
    contentType: fitted(message.contentType),
    headers,
  });
  log.warn({ code: error.code, messageId: messageIdOf(message) }, 'request rejected');
  if (!reply || broker.owns(reply.queue)) return;
  const answer = Buffer.from(JSON.stringify({ type: 'request.rejected', error }));
  await broker
    .publish(reply.queue, answer, {
      messageId: randomUUID(),
      correlationId: fitted(reply.correlationId),
      contentType: 'application/json',
      headers: { JMSType: 'TextMessage' },
    })
    .catch((cause: unknown) => log.warn({ cause: messageOf(cause) }, 'rejection not answered'));
}

/** A property that cannot be written would make the request come back for ever. */
function fitted(text: string | undefined): string | undefined {
  return text !== undefined && Buffer.byteLength(text) <= LONGEST_PROPERTY ? text : undefined;
}
