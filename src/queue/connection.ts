import { connect, type Channel, type ChannelModel, type ConfirmChannel, type RecoveringChannelModel } from 'amqplib';
import { messageOf, systemCode, UnavailableError } from '../errors.ts';
import type { Logger } from '../logging.ts';
import { within } from '../timing.ts';

// A dead link shows after two missed heartbeats, which keeps a lost worker's ticket from lying idle for minutes.
const HEARTBEAT_SECONDS = 10;
const QUEUE_NOT_FOUND = '404';
// By default RabbitMQ 4 drops a message after 20 deliveries. Its "no limit", -1, means "no second delivery" to RabbitMQ 3.
const QUEUE_ARGUMENTS = { 'x-queue-type': 'quorum', 'x-delivery-limit': 2 ** 31 - 1 };

/** One connection to the broker, which comes back by itself. While it is away, calls fail at once. */
export class Connection {
  /** Why it cannot be used now, if it cannot. */
  outage: string | undefined = 'not connected yet';
  /** What the broker is short of, while it reads nothing from this connection. */
  blocked: string | undefined;
  #model: ChannelModel | undefined;

  private constructor(private readonly recovering: RecoveringChannelModel) {}

  static async open(url: string, name: string, log: Logger): Promise<Connection> {
    const address = new URL(url);
    if (!address.searchParams.has('heartbeat')) address.searchParams.set('heartbeat', String(HEARTBEAT_SECONDS));
    const recovering = await connect(address.href, {
      // Without it, every small frame waits 40 ms for the next.
      noDelay: true,
      timeout: 5000,
      clientProperties: { connection_name: name },
      recovery: { waitForConnect: false, initialDelay: 200, maxDelay: 3000 },
    });
    const connection = new Connection(recovering);
    await new Promise<void>((tried) => {
      const lost = (error: Error): void => {
        const outage = messageOf(error);
        if (outage !== connection.outage) log.warn({ connection: name, cause: outage }, 'broker unreachable');
        connection.outage = outage;
        connection.blocked = undefined;
        connection.#model = undefined;
        tried();
      };
      recovering.on('connect', (model) => {
        log.info({ connection: name }, 'broker connected');
        connection.outage = undefined;
        connection.#model = model;
        tried();
      });
      recovering.on('disconnect', lost).on('connect-failed', lost);
      recovering.on('blocked', (reason) => {
        log.warn({ connection: name, reason }, 'broker blocks publishing');
        connection.blocked = reason;
      });
      recovering.on('unblocked', () => {
        connection.blocked = undefined;
      });
      // Every error is followed by `disconnect`.
      recovering.on('error', () => undefined);
    });
    return connection;
  }

  async channel(): Promise<Channel> {
    return quiet(await this.#connected().createChannel());
  }

  async confirmChannel(): Promise<ConfirmChannel> {
    return quiet(await this.#connected().createConfirmChannel());
  }

  /** A queue that an operator has made is taken as it is; a missing one becomes a quorum queue. Gives its depth. */
  async declare(queue: string): Promise<number> {
    try {
      return (await this.#briefly((channel) => channel.checkQueue(queue))).messageCount;
    } catch (error) {
      if (systemCode(error) !== QUEUE_NOT_FOUND) throw error;
      const options = { durable: true, arguments: QUEUE_ARGUMENTS };
      return (await this.#briefly((channel) => channel.assertQueue(queue, options))).messageCount;
    }
  }

  async remove(queue: string): Promise<void> {
    await this.#briefly((channel) => channel.deleteQueue(queue));
  }

  async close(): Promise<void> {
    await within(2000, this.recovering.close());
  }

  /** A refused command closes its channel, so it gets one of its own. */
  async #briefly<T>(command: (channel: Channel) => Promise<T>): Promise<T> {
    const channel = await this.channel();
    try {
      return await command(channel);
    } finally {
      channel.close().catch(() => undefined);
    }
  }

  #connected(): ChannelModel {
    if (!this.#model) throw new UnavailableError(`The broker is unreachable: ${this.outage}.`);
    return this.#model;
  }
}

/** A channel's error also rejects the command that caused it; unheard, it would end the process. */
function quiet<T extends Channel>(channel: T): T {
  channel.on('error', () => undefined);
  return channel;
}
