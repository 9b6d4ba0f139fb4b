import { randomUUID } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Channel, ChannelModel, ConsumeMessage } from 'amqplib';
import { convertOver } from '../gateway.ts';
import { call } from './client.ts';
import type { Deployment } from './deployments.ts';
import { TINY, TINY_INPUT } from './tiny.ts';

// As long as the other doors wait for a job.
const REPLY_WAIT_MS = 60_000;

/** Has one tiny job done and gives its PDF. Throws unless the job succeeded. */
export type Convert = () => Promise<Buffer>;

export type Door = (deployment: Deployment) => Convert | Promise<Convert>;

const ENVELOPE =
  '<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body><convert xmlns="urn:docgate:v1">' +
  `<document><name>${TINY.name}</name><content>${TINY_INPUT.contentBase64}</content></document>` +
  '</convert></s:Body></s:Envelope>';

export function rest(deployment: Deployment): Convert {
  return () => convertOver(deployment, [TINY]);
}

export function soap({ url }: Deployment): Convert {
  return async () => {
    const answer = (await call(`${url}/soap`, { 'content-type': 'text/xml' }, ENVELOPE)).toString();
    const content = /[<:]content>([^<]+)</.exec(answer)?.[1];
    if (!content) throw new Error(`The answer holds no document: ${answer}`);
    return Buffer.from(content, 'base64');
  };
}

/** Waits for the gateway to declare the queue, since the broker drops what is published before. */
async function channelTo(connection: ChannelModel, queue: string): Promise<Channel> {
  const deadline = performance.now() + REPLY_WAIT_MS;
  while (performance.now() < deadline) {
    // Asking for a missing queue closes the channel, so each try has its own.
    const channel = (await connection.createChannel()).on('error', () => undefined);
    if (await channel.checkQueue(queue).catch(() => undefined)) return channel;
    await sleep(20);
  }
  throw new Error(`The gateway did not declare ${queue}.`);
}

export async function amqp({ broker }: Deployment): Promise<Convert> {
  if (!broker) throw new Error('This deployment has no broker.');
  const { connection, prefix } = broker;
  const channel = await channelTo(connection, `${prefix}.requests`);
  const { queue: replyTo } = await channel.assertQueue(`${prefix}.replies`, { durable: true });
  const replies = new EventEmitter().setMaxListeners(0);
  await channel.consume(replyTo, (reply) => reply && replies.emit(String(reply.properties.correlationId), reply), {
    noAck: true,
  });
  return async () => {
    const messageId = randomUUID();
    const headers = { filename: TINY.name, reply: 'document' };
    channel.sendToQueue(`${prefix}.requests`, TINY.content, { persistent: true, messageId, replyTo, headers });
    const signal = AbortSignal.timeout(REPLY_WAIT_MS);
    const [{ content, properties }] = (await once(replies, messageId, { signal })) as [ConsumeMessage];
    if (!properties.headers?.filename) throw new Error(`The reply holds no document: ${content.toString()}`);
    return content;
  };
}
