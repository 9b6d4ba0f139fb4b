import { randomUUID } from 'node:crypto';
import type { QueueClient, SendOptions, Taken } from '../queue/client.ts';
import type { ActiveMq } from '../support/activemq.ts';
import { until } from '../support/until.ts';

export interface JmsClient extends QueueClient {
  request(body: Buffer | string | object, options?: SendOptions & { kind?: 'map' | 'object' }): Promise<string>;
}

/** Sends a buffer as a BytesMessage, and all else as a TextMessage, through ActiveMQ's own Java client. */
export function jmsClient(broker: ActiveMq): JmsClient {
  const prefix = `docgate-test-${randomUUID()}`;
  return {
    prefix,
    env: { DOCGATE_STOMP_URL: broker.url, DOCGATE_STOMP_PREFIX: prefix },
    replyQueue: async () => `replies-${randomUUID()}`,
    temporaryQueue: () => broker.jms({ do: 'openTemporary' }),
    request(body, { messageId, headers, ...options } = {}) {
      const isBytes = Buffer.isBuffer(body);
      const content = isBytes ? body : Buffer.from(typeof body === 'string' ? body : JSON.stringify(body));
      return broker.jms({
        do: 'send',
        queue: `${prefix}.requests`,
        kind: isBytes ? 'bytes' : 'text',
        body: content.toString('base64'),
        headers: { ...headers, message_id: messageId },
        ...options,
      });
    },
    async take(queue) {
      const receive = () => broker.jms<(Omit<Taken, 'body'> & { body: string }) | null>({ do: 'receive', queue });
      const message = await until(receive, `a message in ${queue}`);
      const { message_id, content_type, ...headers } = message.headers as Record<string, string>;
      const body = Buffer.from(message.body, 'base64');
      return { ...message, body, headers, messageId: message_id, contentType: content_type };
    },
    stop: async () => undefined,
  };
}
