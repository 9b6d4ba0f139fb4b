import type { Env } from '../support/command.ts';

export interface SendOptions {
  headers?: Record<string, string | boolean | number>;
  /** The id by which a client marks a repeat. */
  messageId?: string;
  correlationId?: string;
  replyTo?: string;
}

export interface Taken {
  body: Buffer;
  /** Without those that stand for the other fields. */
  headers: Record<string, unknown>;
  messageId?: string;
  correlationId?: string;
  contentType?: string;
  persistent: boolean;
  /** A JMS client gets it as a TextMessage. */
  isText: boolean;
}

/** A client of one queue door, with a queue prefix that no other test has. */
export interface QueueClient {
  prefix: string;
  /** Settings that attach a gateway to these queues. */
  env: Env;
  /** Gives the name of a new queue for replies. */
  replyQueue(): Promise<string>;
  /** Gives the name of a queue that the broker has named. */
  temporaryQueue(): Promise<string>;
  /** Sends to the request queue, and gives the id by which a reply is correlated if the request names none. */
  request(body: Buffer | string | object, options?: SendOptions): Promise<string | undefined>;
  /** Waits for a queue's next message and takes it. */
  take(queue: string): Promise<Taken>;
  stop(): Promise<void>;
}

export const jsonOf = (message: Taken) => JSON.parse(message.body.toString());

export async function ask(client: QueueClient, body: Buffer | string | object, options: SendOptions = {}) {
  const replyTo = await client.replyQueue();
  await client.request(body, { replyTo, ...options });
  return client.take(replyTo);
}
