import type { IPublishParams } from '@stomp/stompjs';
import type { Logger } from '../../logging.ts';
import { AddressGoneError, type OutgoingMessage, type ReplyQueue, type SendingBroker } from '../outgoing.ts';
import type { Consumer, Subscription } from '../work-queue.ts';
import { toJavaJson } from './java-text.ts';
import { Link } from './link.ts';
import { expireRejected } from './rejected-expiry.ts';
import { RefusedError } from './session.ts';
import { StompSubscription, type Delivered } from './subscription.ts';

const TEMPORARY = /^\/remote-temp-(queue|topic)\//;
const WILDCARD = /(^|\.)[*>](\.|$)/;

/** The queues that an address stands for. ActiveMQ takes several with commas, each with a prefix and options. */
function queuesOf(address: string): string[] {
  return address
    .split(',')
    .map((part) => part.replace(/^[^?]*?queue:\/\//, ''))
    .filter((part) => !/^\s*(\/topic\/|topic:\/\/)/.test(part))
    .map((part) => part.replace(/\/queue\/|queue:\/\/|\?.*/gs, '').trim());
}

/** Reads one part of an address. A topic, a scheme or an option could lead anywhere, and counts as `other`. */
function queueAt(part: string): ReplyQueue {
  if (part.includes('://') || part.includes('?')) return { kind: 'other' };
  if (TEMPORARY.test(part)) return { kind: 'temporary' };
  const name = part.replace(/^\/queue\//, '');
  return /^[\s/]/.test(name) ? { kind: 'other' } : { kind: 'named', name };
}

function toFrame(destination: string, message: OutgoingMessage): IPublishParams {
  const properties = Object.entries({
    ...message.headers,
    // The broker chooses the JMSMessageID, and the name of a JMS property has no hyphen.
    message_id: message.messageId,
    content_type: message.contentType,
    'correlation-id': message.correlationId,
    'reply-to': message.replyTo,
    persistent: 'true',
  })
    .filter(([, value]) => value !== undefined)
    // STOMP has no escape for NUL, which ends a frame.
    .map((pair) => pair.map((text) => String(text).replaceAll('\0', '\ufffd')) as [string, string]);
  const headers = Object.fromEntries(properties);
  if (!message.isJson) return { destination, headers, binaryBody: message.body };
  // A frame without `content-length` becomes a TextMessage.
  return { destination, headers, body: toJavaJson(message.body.toString()), skipContentLengthHeader: true };
}

/** ActiveMQ over STOMP, as the JMS door and the notifier share it. It reconnects by itself, and makes queues on first use. */
export class ActiveMq implements SendingBroker {
  readonly #sending: Link;

  private constructor(
    private readonly addresses: URL[],
    private readonly prefix: string,
    private readonly log: Logger,
  ) {
    this.#sending = new Link(addresses, log.child({ connection: `${prefix} STOMP sender` }));
  }

  /** Resolves after the first try at connecting, whether or not that worked. */
  static async connect(urls: string[], prefix: string, log: Logger): Promise<ActiveMq> {
    const addresses = urls.map((url) => new URL(url));
    const broker = new ActiveMq(addresses, prefix, log);
    await broker.#sending.tried;
    return broker;
  }

  /** Why the broker cannot be used now, if it cannot. */
  get outage(): string | undefined {
    return this.#sending.outage;
  }

  owns(address: string | undefined): boolean {
    const isOwn = (queue: string): boolean =>
      [`${this.prefix}.requests`, `${this.prefix}.rejected`].includes(queue) ||
      queue.startsWith(`${this.prefix}.waiting.`) ||
      WILDCARD.test(queue);
    return address !== undefined && queuesOf(address).some(isOwn);
  }

  queuesAt(address: string): ReplyQueue[] {
    return address.split(',').map(queueAt);
  }

  /** `queue` is the name of one of our queues, without the prefix. */
  consume(queue: string, prefetch: number, handle: (delivered: Delivered) => Promise<void>): Subscription {
    const log = this.log.child({ connection: `${this.prefix}.${queue} STOMP consumer` });
    return new StompSubscription(this.addresses, { destination: this.#destination(queue), prefetch }, handle, log);
  }

  /** `queue` is the name of one of our queues, without the prefix. */
  sendToOwn(queue: string, message: OutgoingMessage): Promise<void> {
    return this.#send(this.#destination(queue), message);
  }

  sendToRejected(message: OutgoingMessage): Promise<void> {
    return this.sendToOwn('rejected', message);
  }

  expireRejected(retention: number): Consumer {
    const log = this.log.child({ connection: `${this.prefix}.rejected STOMP consumer` });
    return expireRejected(this.addresses, this.#destination('rejected'), retention, log);
  }

  async reply(address: string, message: OutgoingMessage): Promise<void> {
    try {
      await this.#send(address, message);
    } catch (error) {
      if (!(error instanceof RefusedError && TEMPORARY.test(address))) throw error;
      throw new AddressGoneError(`The temporary queue takes no reply, so its client may have gone: ${error.message}`);
    }
  }

  close(): Promise<void> {
    return this.#sending.close();
  }

  async #send(destination: string, message: OutgoingMessage): Promise<void> {
    await this.#sending.session.send(toFrame(destination, message));
  }

  #destination(queue: string): string {
    return `/queue/${this.prefix}.${queue}`;
  }
}
