import { randomUUID } from 'node:crypto';
import { messageOf, type Failure } from '../../errors.ts';
import type { Logger } from '../../logging.ts';
import type { SendingBroker } from '../../queue/outgoing.ts';
import { parkedForm } from './parked.ts';
import { LONGEST_PROPERTY, messageIdOf, replyOf } from './request.ts';
import type { QueueMessage } from './transport.ts';

/** Parks a refused request in the rejected queue, then tells its sender. */
export async function reject(
  broker: SendingBroker,
  message: QueueMessage,
  error: Failure,
  plain: boolean,
  log: Logger,
): Promise<void> {
  const reply = replyOf(message);
  const { body, headers } = parkedForm(message, error, plain);
  await broker.sendToRejected({
    body,
    messageId: fitted(messageIdOf(message)) ?? randomUUID(),
    correlationId: fitted(reply?.correlationId),
    replyTo: fitted(reply?.queue),
    contentType: fitted(message.contentType),
    headers,
  });
  log.warn({ code: error.code, messageId: messageIdOf(message) }, 'request rejected');
  if (!reply || !fitted(reply.queue) || broker.owns(reply.queue)) return;
  const answer = Buffer.from(JSON.stringify({ type: 'request.rejected', error }));
  await broker
    .reply(reply.queue, {
      body: answer,
      isJson: true,
      messageId: randomUUID(),
      correlationId: fitted(reply.correlationId),
      contentType: 'application/json',
    })
    .catch((cause: unknown) => log.warn({ cause: messageOf(cause) }, 'rejection not answered'));
}

/** A property that cannot be written would make the request come back for ever. */
function fitted(text: string | undefined): string | undefined {
  return text !== undefined && Buffer.byteLength(text) <= LONGEST_PROPERTY ? text : undefined;
}
