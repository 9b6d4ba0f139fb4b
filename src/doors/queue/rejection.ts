import { randomUUID } from 'node:crypto';
import { DocgateError, messageOf, type Failure } from '../../errors.ts';
import type { OutgoingMessage, SendingBroker } from '../../queue/outgoing.ts';
import { signed } from '../../queue/signature.ts';
import type { DoorContext } from '../context.ts';
import { callerOf } from './caller.ts';
import { parkedForm } from './parked.ts';
import { LONGEST_PROPERTY, messageIdOf, replyOf } from './request.ts';
import type { Rejection } from './transport.ts';

/** Parks a refused request in the rejected queue, then tells its sender. */
export async function reject(broker: SendingBroker, rejection: Rejection, context: DoorContext): Promise<void> {
  const { message, failure } = rejection;
  const { log, settings } = context;
  const reply = replyOf(message);
  const parked = {
    ...parkedForm(rejection),
    messageId: fitted(messageIdOf(message)) ?? randomUUID(),
    correlationId: fitted(reply?.correlationId),
    replyTo: fitted(reply?.queue),
    contentType: fitted(message.contentType),
  };
  await broker.sendToRejected(parked, settings.retention);
  log.warn({ code: failure.code, messageId: messageIdOf(message) }, 'request rejected');
  await answer(broker, rejection, context).catch((cause: unknown) =>
    log.warn({ cause: messageOf(cause) }, 'rejection not answered'),
  );
}

async function answer(broker: SendingBroker, rejection: Rejection, { clients }: DoorContext): Promise<void> {
  const reply = replyOf(rejection.message);
  if (!reply || !fitted(reply.queue) || broker.owns(reply.queue)) return;
  const client = await senderOf(rejection, clients);
  if (!(await clients.mayReplyTo(client, broker.queuesAt(reply.queue)))) {
    const whose = client === undefined ? 'every client, and the sender is unknown' : `the client "${client}"`;
    throw new Error(`"${reply.queue}" is not a reply queue of ${whose}.`);
  }
  const message = answerFor(rejection.failure, fitted(reply.correlationId));
  if (client === undefined) return broker.reply(reply.queue, message);
  return broker.reply(reply.queue, signed(message, { client, secrets: await clients.webhookSecrets(client) }));
}

/** Gives nothing for a request that proves no client. */
async function senderOf({ message, client }: Rejection, clients: DoorContext['clients']): Promise<string | undefined> {
  try {
    return (await callerOf(clients, message, client)).name;
  } catch (error) {
    if (error instanceof DocgateError && error.code === 'UNAUTHORIZED') return undefined;
    throw error;
  }
}

function answerFor(error: Failure, correlationId: string | undefined): OutgoingMessage {
  const body = Buffer.from(JSON.stringify({ type: 'request.rejected', error }));
  return { body, isJson: true, messageId: randomUUID(), correlationId, contentType: 'application/json' };
}

/** A property that cannot be written would make the request come back for ever. */
function fitted(text: string | undefined): string | undefined {
  return text !== undefined && Buffer.byteLength(text) <= LONGEST_PROPERTY ? text : undefined;
}
