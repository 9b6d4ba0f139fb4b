import type { Failure } from '../../errors.ts';
import type { QueueDoorName } from '../../jobs/index.ts';
import type { ReplyQueue } from '../../queue/outgoing.ts';
import type { Consumer, Subscription } from '../../queue/work-queue.ts';

/** A request as it came from a queue, whatever the protocol. */
export interface QueueMessage {
  body: Buffer;
  /** A header whose value is no text is empty. */
  headers: Record<string, string>;
  messageId?: string;
  correlationId?: string;
  replyTo?: string;
  contentType?: string;
  /** The sender, where the broker vouches for it. */
  userId?: string;
  timestamp?: string;
  /** Why the message must be refused, where only its transport can tell. */
  flaw?: string;
}

/** A message that the broker has handed to this process, and hands out again unless it is acknowledged. */
export interface Received {
  message: QueueMessage;
  redelivered: boolean;
  /** The broker may drop the message if it comes back much more often. */
  nearDeliveryLimit: boolean;
  /** Aborts when the door stops, or the broker has taken the message back. */
  signal: AbortSignal;
  /** Resolves once the broker has heard. */
  acknowledge(): Promise<void>;
}

/** A request that is refused. */
export interface Rejection {
  message: QueueMessage;
  failure: Failure;
  /** Set for a request from a waiting queue, which no longer has its key. */
  client?: string;
  /** Earlier tries at parking it have crashed the gateway, or the broker has refused them. */
  trouble?: 'crashes' | 'refusals';
}

export type Receiver = (received: Received) => Promise<void>;

/** What a queue door needs of its broker. Sending resolves once the broker has the message safe. */
export interface Transport {
  door: QueueDoorName;
  /** How many messages of one queue are in hand at once. */
  prefetch: number;
  owns(queue: string | undefined): boolean;
  queuesAt(address: string): ReplyQueue[];
  consumeRequests(receive: Receiver): Subscription;
  consumeWaiting(client: string, receive: Receiver): Subscription;
  sendToWaiting(client: string, body: Buffer): Promise<void>;
  /** Keeps a request in the rejected queue and tells its sender. */
  park(rejection: Rejection): Promise<void>;
  /** Has parked requests removed after the retention, until it is stopped. */
  expireParked(): Consumer;
}
