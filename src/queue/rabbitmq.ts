import type { Broker } from './broker.ts';
import type { Consumer, WorkQueue } from './work-queue.ts';

/** Tickets in the quorum queue `{prefix}.work`. */
export class RabbitQueue implements WorkQueue {
  readonly #queue: string;

  constructor(private readonly broker: Broker) {
    this.#queue = broker.queueName('work');
  }

  publish(jobId: string): Promise<void> {
    return this.broker.publishToOwn(this.#queue, Buffer.from(jobId), { contentType: 'text/plain', messageId: jobId });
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
}
