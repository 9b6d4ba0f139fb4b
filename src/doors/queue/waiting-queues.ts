import { once } from 'node:events';
import { BoundedMap } from '../../bounded-map.ts';
import { messageOf } from '../../errors.ts';
import type { QueueRecords } from '../../jobs/index.ts';
import type { Logger } from '../../logging.ts';
import type { Consumer } from '../../queue/work-queue.ts';
import { Routine, within } from '../../timing.ts';
import { seal, unseal, type WaitingRequest } from './envelope.ts';
import type { Received, Transport } from './transport.ts';

// How soon this gateway helps with a queue that another one has opened.
const LOOK_INTERVAL = 5000;
// RabbitMQ takes back what a consumer has held for 30 minutes, and counts that against the delivery limit.
const LONGEST_HOLD = 600_000;
// Enough for a try that is not a download.
const STOP_PATIENCE = 2000;
const FINISHED_KEPT = 10_000;

/** `request` is missing for a message that docgate did not put there. */
export type WaitingHandler = (received: Received, request: WaitingRequest | undefined) => Promise<void>;

/** A queue for each client that has had to wait, so that its requests hold up only its own. */
export class WaitingQueues {
  readonly #consumers = new Map<string, Consumer>();
  /** By envelope: a download goes on while its message returns to the broker, and the next copy waits for it. */
  readonly #running = new Map<string, Promise<void>>();
  readonly #finished = new BoundedMap<string, true>(FINISHED_KEPT);
  readonly #looking: Routine;
  #stopped = false;

  constructor(
    private readonly transport: Transport,
    private readonly records: QueueRecords,
    private readonly secret: Buffer,
    private readonly handle: WaitingHandler,
    log: Logger,
    private readonly longestHold: number = LONGEST_HOLD,
  ) {
    this.#looking = new Routine(
      LOOK_INTERVAL,
      async () => {
        for (const client of await records.waitingClients(transport.door)) this.#consume(client);
      },
      (error) => log.debug({ cause: messageOf(error) }, 'waiting queues not listed'),
    );
    this.#looking.wake();
  }

  async add(request: WaitingRequest): Promise<void> {
    const { client } = request;
    // Recorded first, so that every gateway finds the queue, whatever becomes of this one.
    if (!this.#consumers.has(client)) await this.records.addWaitingClient(this.transport.door, client);
    await this.transport.sendToWaiting(client, seal(request, this.secret));
    this.#consume(client);
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    await Promise.all([this.#looking.stop(), ...[...this.#consumers.values()].map((consumer) => consumer.stop())]);
  }

  #consume(client: string): void {
    if (this.#stopped || this.#consumers.has(client)) return;
    this.#consumers.set(
      client,
      this.transport.consumeWaiting(client, (received) => this.#receive(client, received)),
    );
  }

  async #receive(client: string, received: Received): Promise<void> {
    const request = unseal(received.message.body, this.secret);
    if (!request) return this.handle(received, undefined);

    const letGo = new AbortController();
    const signal = AbortSignal.any([received.signal, letGo.signal]);
    let acknowledging: Promise<void> | undefined;
    const acknowledge = (): Promise<void> => {
      acknowledging ??= received.acknowledge();
      return acknowledging;
    };
    const work = this.#inTurn(request.id, async () => {
      if (this.#finished.has(request.id)) return acknowledge();
      const finish = (): Promise<void> => {
        this.#finished.set(request.id, true);
        return acknowledge();
      };
      return this.handle({ ...received, message: request.message, signal, acknowledge: finish }, request);
    });
    try {
      const inTime = await within(this.longestHold, Promise.race([work.then(() => true), once(signal, 'abort')]));
      if (received.signal.aborted) {
        await within(STOP_PATIENCE, work);
      } else if (!inTime) {
        await this.transport.sendToWaiting(client, received.message.body);
        await acknowledge();
      }
    } finally {
      letGo.abort();
    }
  }

  #inTurn(id: string, work: () => Promise<void>): Promise<void> {
    const earlier = this.#running.get(id) ?? Promise.resolve();
    const running = earlier.then(work, work).finally(() => {
      if (this.#running.get(id) === running) this.#running.delete(id);
    });
    this.#running.set(id, running);
    return running;
  }
}
