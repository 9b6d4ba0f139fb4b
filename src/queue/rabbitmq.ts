import type { Broker } from './broker.ts';
import { UnconfirmedError } from './publisher.ts';
import type { Consumer, WorkQueue } from './work-queue.ts';

// Far longer than a quorum queue takes to elect a leader.
const STUCK_AFTER = 20_000;

/** Tickets in the quorum queue `{prefix}.work`. */
export class RabbitQueue implements WorkQueue {
  readonly #queue: string;
  #stuckSince: number | undefined;

  constructor(private readonly broker: Broker) {
    this.#queue = broker.queueName('work');
  }

  /** Makes the queue now where the broker is there, so that no first job has to. */
  static async open(broker: Broker): Promise<RabbitQueue> {
    const queue = new RabbitQueue(broker);
    await queue.depth().catch(() => undefined);
    return queue;
  }

  async publish(jobId: string): Promise<void> {
    try {
      await this.broker.publishToOwn(this.#queue, Buffer.from(jobId), { contentType: 'text/plain', messageId: jobId });
      this.#stuckSince = undefined;
    } catch (error) {
      if (error instanceof UnconfirmedError) await this.#mendIfStuck();
      throw error;
    }
  }

  consume(slots: number, work: (jobId: string) => Promise<void>): Consumer {
    return this.broker.consume(this.#queue, slots, (message) =>
      work(message.content.toString()).then(
        () => true,
        () => true,
      ),
    );
  }

  depth(): Promise<number> {
    return this.broker.declare(this.#queue);
  }

  /** A broker that is killed while it makes a quorum queue leaves one that never works. Tickets can always be issued again. */
  async #mendIfStuck(): Promise<void> {
    this.#stuckSince ??= Date.now();
    if (Date.now() - this.#stuckSince < STUCK_AFTER) return;
    this.#stuckSince = undefined;
    await this.broker.recreate(this.#queue);
  }
}
