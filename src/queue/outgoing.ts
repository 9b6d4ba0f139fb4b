/** A message that docgate sends, whatever the protocol. */
export interface OutgoingMessage {
  body: Buffer;
  /** The body is JSON, which a JMS client is to get as a TextMessage. */
  isJson?: boolean;
  messageId: string;
  correlationId?: string;
  replyTo?: string;
  contentType?: string;
  headers?: Record<string, string | number>;
}

/** Where a reply would arrive. The name of a temporary queue is the broker's choice, and tells nothing. */
export type ReplyQueue = { kind: 'named'; name: string } | { kind: 'temporary' } | { kind: 'other' };

/** What rejections and replies need of a broker. Sending resolves once the broker has the message safe. */
export interface SendingBroker {
  /** Whether a reply to this address would reach one of docgate's own queues. */
  owns(address: string | undefined): boolean;
  /** All that a reply to this address would reach. */
  queuesAt(address: string): ReplyQueue[];
  /** The message is to be kept for `retention` milliseconds. */
  sendToRejected(message: OutgoingMessage, retention: number): Promise<void>;
  reply(address: string, message: OutgoingMessage): Promise<void>;
}

/** The reply address has ceased to exist, and will not come back. */
export class AddressGoneError extends Error {}
