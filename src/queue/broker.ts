import type { ConsumeMessage } from 'amqplib';
import type { Logger } from '../logging.ts';
import { Connection } from './connection.ts';
import type { OutgoingMessage, ReplyQueue, SendingBroker } from './outgoing.ts';
import { Publisher, UnroutableError, type MessageOptions } from './publisher.ts';
import { expiringAfter, RejectedExpiry } from './rejected-expiry.ts';
import { subscribe, type MessageHandler } from './subscription.ts';
import type { Consumer, Subscription } from './work-queue.ts';

export type { ConsumeMessage as Message };

const PURPOSES = ['work', 'requests', 'rejected'] as const;
/** How a client of RabbitMQ's STOMP plugin names a queue. */
const STOMP_QUEUE = /^(\/amq)?\/queue\//;
/** A queue that the broker has named, or direct reply-to. */
const TEMPORARY = /^amq\.(gen-|rabbitmq\.reply-to\.)/;

/** RabbitMQ, as the work queue, the AMQP door and the notifier share it. It reconnects by itself. */
export class Broker implements SendingBroker {
  readonly #publisher: Publisher;

  private constructor(
    // A broker short of memory or disk stops reading from publishers; acknowledgements must still get through.
    private readonly publishing: Connection,
    private readonly consuming: Connection,
    readonly prefix: string,
    private readonly log: Logger,
  ) {
    this.#publisher = new Publisher(publishing);
  }

  /** Resolves after the first try at connecting, whether or not that worked. */
  static async connect(url: string, prefix: string, log: Logger): Promise<Broker> {
    const [publishing, consuming] = await Promise.all([
      Connection.open(url, `${prefix} publisher`, log),
      Connection.open(url, `${prefix} consumer`, log),
    ]);
    return new Broker(publishing, consuming, prefix, log);
  }

  /** Why the broker cannot be used now, if it cannot. */
  get outage(): string | undefined {
    return this.publishing.outage ?? this.consuming.outage;
  }

  queueName(purpose: (typeof PURPOSES)[number]): string {
    return `${this.prefix}.${purpose}`;
  }

  waitingQueueName(client: string): string {
    return `${this.prefix}.waiting.${client}`;
  }

  owns(address: string | undefined): boolean {
    const queue = address?.replace(STOMP_QUEUE, '');
    if (queue?.startsWith(this.waitingQueueName(''))) return true;
    return PURPOSES.some((purpose) => this.queueName(purpose) === queue);
  }

  queuesAt(address: string): ReplyQueue[] {
    const name = address.replace(STOMP_QUEUE, '');
    return [TEMPORARY.test(name) ? { kind: 'temporary' } : { kind: 'named', name }];
  }

  /** Makes sure that one of our queues exists, and gives the number of messages waiting in it. */
  declare(queue: string): Promise<number> {
    return this.consuming.declare(queue);
  }

  /** Makes one of our queues anew, dropping what it holds. */
  async recreate(queue: string): Promise<void> {
    this.log.warn({ queue }, 'queue is stuck, and is made anew');
    await this.consuming.remove(queue);
    await this.declare(queue);
  }

  /** Resolves once the broker has confirmed the persistent message. Rejects when there is no such queue. */
  publish(queue: string, body: Buffer, options: MessageOptions): Promise<void> {
    return this.#publisher.publish(queue, body, options);
  }

  /** Publishes to a queue of ours, which is made if it is missing. */
  async publishToOwn(queue: string, body: Buffer, options: MessageOptions): Promise<void> {
    try {
      await this.publish(queue, body, options);
    } catch (error) {
      if (!(error instanceof UnroutableError)) throw error;
      await this.declare(queue);
      await this.publish(queue, body, options);
    }
  }

  sendToRejected({ body, ...options }: OutgoingMessage, retention: number): Promise<void> {
    return this.publishToOwn(this.queueName('rejected'), body, { ...options, ...expiringAfter(retention) });
  }

  expireRejected(retention: number): Consumer {
    return new RejectedExpiry(this.consuming, this.#publisher, this.queueName('rejected'), retention, this.log);
  }

  async reply(address: string, { body, isJson, headers, ...properties }: OutgoingMessage): Promise<void> {
    // By this header, RabbitMQ's JMS client tells a TextMessage from a BytesMessage.
    const options = { ...properties, headers: { ...headers, ...(isJson && { JMSType: 'TextMessage' }) } };
    try {
      await this.publish(address, body, options);
    } catch (error) {
      // A queue may really be named `/queue/NAME`, so that was tried first.
      if (!(error instanceof UnroutableError && STOMP_QUEUE.test(address))) throw error;
      await this.publish(address.replace(STOMP_QUEUE, ''), body, options);
    }
  }

  consume(queue: string, prefetch: number, handle: MessageHandler): Subscription {
    return subscribe(this.consuming, queue, prefetch, handle, this.log);
  }

  async close(): Promise<void> {
    await Promise.all([this.publishing.close(), this.consuming.close()]);
  }
}
