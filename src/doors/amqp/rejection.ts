import { randomUUID } from 'node:crypto';
import { messageOf, type Failure } from '../../errors.ts';
import type { Logger } from '../../logging.ts';
import type { Broker, Message } from '../../queue/broker.ts';
import { withoutCredentials, withoutSecrets } from '../../wire/secrets.ts';
import { headerOf, LONGEST_PROPERTY, messageIdOf, replyOf } from './request.ts';

// Enough to send the request again. Other headers may be secret (`api_key`) or steer the broker (`CC`).
const KEPT_HEADERS =
  /^(filename|template|reference|priority|reply|callback_(url|method|format)|param_(?!.*password).*)$/i;
// All headers of a message must fit one frame.
const LONGEST_HEADER = 2000;

function keptHeader(message: Message, name: string): string | undefined {
  const value = headerOf(message, name);
  return (value && /^callback_url$/i.test(name) ? withoutCredentials(value) : value)?.slice(0, LONGEST_HEADER);
}

/** Parks a refused request in the rejected queue, then tells its sender. */
export async function reject(broker: Broker, message: Message, error: Failure, log: Logger): Promise<void> {
  const reply = replyOf(message);
  const kept = Object.keys(message.properties.headers ?? {})
    .filter((name) => KEPT_HEADERS.test(name))
    .slice(0, 24)
    .map((name): [string, string | undefined] => [name, keptHeader(message, name)]);
  const body = headerOf(message, 'filename') === undefined ? withoutSecrets(message.content) : message.content;
  await broker.publishToOwn(broker.queueName('rejected'), body, {
    messageId: fitted(messageIdOf(message)) ?? randomUUID(),
    correlationId: fitted(reply?.correlationId),
    replyTo: fitted(reply?.queue),
    contentType: fitted(message.properties.contentType as string | undefined),
    headers: {
      ...Object.fromEntries(kept),
      error_code: error.code,
      error_message: error.message.slice(0, LONGEST_HEADER),
    },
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
