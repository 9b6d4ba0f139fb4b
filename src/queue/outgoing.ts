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

/** What rejections and replies need of a broker. Sending resolves once the broker has the message safe. */
export interface SendingBroker {
  /** Whether a reply to this address would reach one of docgate's own queues. */
  owns(address: string | undefined): boolean;
  sendToRejected(message: OutgoingMessage): Promise<void>;
  reply(address: string, message: OutgoingMessage): Promise<void>;
}

/** The reply address has ceased to exist, and will not come back. */
export class AddressGoneError extends Error {}
