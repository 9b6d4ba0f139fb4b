import type { ConfirmChannel, Message, Options } from 'amqplib';
import { UnavailableError } from '../errors.ts';
import { within } from '../timing.ts';
import type { Connection } from './connection.ts';

// A broker that takes longer counts as away.
const CONFIRM_TIMEOUT = 10_000;

// The broker may return a direct reply that it did deliver, and sending that again would only repeat it.
const DIRECT_REPLY = 'amq.rabbitmq.reply-to.';

export type MessageOptions = Options.Publish & { messageId: string };

export class UnroutableError extends Error {
  constructor(queue: string) {
    super(`The queue "${queue}" does not exist.`);
  }
}

export class UnconfirmedError extends UnavailableError {}

interface Unconfirmed {
  queue: string;
  messageId: string;
  returned: boolean;
}

/** Publishes with confirms, on a channel that is opened again whenever it has closed. */
export class Publisher {
  #channel: Promise<ConfirmChannel> | undefined;
  readonly #unconfirmed = new Set<Unconfirmed>();

  constructor(private readonly connection: Connection) {}

  async publish(queue: string, body: Buffer, options: MessageOptions): Promise<void> {
    // Every try would wait in our memory, and arrive as one more copy when the broker reads again.
    const { blocked } = this.connection;
    if (blocked !== undefined) throw new UnavailableError(`The broker takes no messages: ${blocked}.`);
    const message: Unconfirmed = { queue, messageId: options.messageId, returned: false };
    this.#unconfirmed.add(message);
    try {
      const confirmed = await within(CONFIRM_TIMEOUT, this.#send(queue, body, options));
      if (!confirmed) throw new UnconfirmedError('The broker did not confirm the message in time.');
      if (message.returned) throw new UnroutableError(queue);
    } finally {
      this.#unconfirmed.delete(message);
    }
  }

  async #send(queue: string, body: Buffer, options: Options.Publish): Promise<true> {
    const channel = await (this.#channel ??= this.#open());
    const mandatory = !queue.startsWith(DIRECT_REPLY);
    return new Promise((resolve, reject) => {
      channel.sendToQueue(queue, body, { ...options, persistent: true, mandatory }, (error: Error | null) =>
        error ? reject(error) : resolve(true),
      );
    });
  }

  #open(): Promise<ConfirmChannel> {
    const forget = (): void => {
      this.#channel = undefined;
    };
    const opening = this.connection.confirmChannel();
    opening.then((channel) => channel.once('close', forget).on('return', this.#onReturn), forget);
    return opening;
  }

  // The broker returns a message it cannot route, and then confirms it all the same.
  readonly #onReturn = ({ fields, properties }: Message): void => {
    for (const message of this.#unconfirmed) {
      if (message.queue === fields.routingKey && message.messageId === properties.messageId) message.returned = true;
    }
  };
}
