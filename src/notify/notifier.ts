import { setMaxListeners } from 'node:events';
import { messageOf, UnavailableError } from '../errors.ts';
import type { Logger } from '../logging.ts';
import type { Metrics } from '../metrics.ts';
import { retry } from '../retry.ts';
import type { Delivery, Outbox } from '../store/jobs/outbox.ts';
import type { Store } from '../store/store.ts';
import { Routine, Tasks, within } from '../timing.ts';
import { aboutJob } from '../trace.ts';
import { nextDelay } from './schedule.ts';
import type { DeliveryOutcome, Sender } from './sender.ts';

// A stalled receiver can tie up its own share and no more.
const PER_RECEIVER = 8;
const BATCH = 64;
// Retries come due without any event.
const POLL_INTERVAL = 1000;
/** Pauses of 250, 750 and 2000 ms, which get over a dropped connection without waiting for the schedule. */
const QUICK_TRIES = { retries: 3, minTimeout: 250, factor: 3, maxTimeout: 2000 };
/** No quick try starts later than this. */
const QUICK_TIME = 5000;
/** By these a receiver says that it is overloaded, so it gets no quick tries. */
const OVERLOADED = [429, 502, 504];
const OUTAGE_PAUSE = 2000;
const STOP_GRACE = 3000;

class NotDelivered extends Error {}

/** Drains the outbox: tells each client at least once how its job ended. */
export class Notifier {
  readonly #outbox: Outbox;
  readonly #poll: Routine;
  readonly #unsubscribe: () => void;
  readonly #sending = new Map<string, number>();
  readonly #tasks = new Tasks();
  readonly #stopping = new AbortController();

  constructor(
    { outbox, events }: Store,
    private readonly send: Sender,
    private readonly metrics: Metrics,
    private readonly log: Logger,
  ) {
    this.#outbox = outbox;
    setMaxListeners(0, this.#stopping.signal);
    this.#poll = new Routine(
      POLL_INTERVAL,
      () => this.#startDue(),
      (err) => log.warn({ err }, 'cannot read the outbox'),
    );
    this.#unsubscribe = events.onSignal('deliveryDue', () => this.#poll.wake());
    this.#poll.wake();
  }

  /** What is not delivered in a moment stays in the outbox, due at once. */
  async stop(): Promise<void> {
    this.#unsubscribe();
    await this.#poll.stop();
    await this.#startDue().catch(() => undefined);
    await within(STOP_GRACE, this.#tasks.settled());
    this.#stopping.abort();
    await this.#tasks.settled();
  }

  async #startDue(): Promise<void> {
    const load = new Map(this.#sending);
    const busy = [...load].filter(([, count]) => count >= PER_RECEIVER).map(([receiver]) => receiver);
    const due = await this.#outbox.due(BATCH, busy);
    const ids = due.filter(({ receiver }) => add(load, receiver, 1) <= PER_RECEIVER).map(({ id }) => id);
    if (ids.length === 0) return;
    for (const delivery of await this.#outbox.claim(ids)) this.#tasks.add(this.#deliver(delivery));
    if (due.length === BATCH) this.#poll.wake();
  }

  async #deliver(delivery: Delivery): Promise<void> {
    const log = this.log.child({ ...aboutJob(delivery.job), deliveryId: delivery.id, receiver: delivery.receiver });
    const renewal = new Routine(
      this.#outbox.leaseDuration / 3,
      () => this.#outbox.renew(delivery),
      (err) => log.warn({ err }, 'delivery lease not renewed'),
    );
    add(this.#sending, delivery.receiver, 1);
    try {
      const answer = await this.#round(delivery).finally(() => renewal.stop());
      // Our own outage says nothing about the receiver, so it does not move the delivery down the schedule.
      await (answer ? this.#record(delivery, answer, log) : this.#outbox.release(delivery, OUTAGE_PAUSE));
    } catch (error) {
      log.warn({ err: error }, 'delivery left to its lease');
    } finally {
      if (add(this.#sending, delivery.receiver, -1) === PER_RECEIVER - 1) this.#poll.wake();
    }
  }

  /** Gives nothing when the broker or the file store is away. */
  async #round(delivery: Delivery): Promise<DeliveryOutcome | undefined> {
    const { signal } = this.#stopping;
    const deadline = Date.now() + QUICK_TIME;
    let answer: DeliveryOutcome | undefined;
    const tryOnce = async (): Promise<void> => {
      answer = await this.#send(delivery);
      if (answer && deservesQuickTry(answer)) throw new NotDelivered();
    };
    try {
      await retry(tryOnce, {
        ...QUICK_TRIES,
        signal,
        shouldRetry: ({ retriesConsumed }) =>
          delivery.rounds === 0 && Date.now() + quickPause(retriesConsumed) <= deadline,
      });
    } catch (error) {
      if (!(error instanceof NotDelivered) && error !== signal.reason) throw error;
    }
    return answer;
  }

  async #send(delivery: Delivery): Promise<DeliveryOutcome | undefined> {
    const at = Date.now();
    const answer = await this.send(delivery, this.#stopping.signal).catch(
      (error: unknown): DeliveryOutcome | undefined =>
        error instanceof UnavailableError ? undefined : { delivered: false, error: messageOf(error) },
    );
    if (answer) delivery.attempts.push({ at, delivered: answer.delivered, status: answer.status, error: answer.error });
    return answer;
  }

  async #record(delivery: Delivery, answer: DeliveryOutcome, log: Logger): Promise<void> {
    const { kind } = delivery.target;
    if (answer.delivered) {
      this.metrics.deliveries.inc({ kind, outcome: 'delivered' });
      log.info('notification delivered');
      return this.#outbox.release({ ...delivery, state: 'delivered' }, 0);
    }
    if (this.#stopping.signal.aborted && answer.status === undefined) return this.#outbox.release(delivery, 0);
    const rounds = delivery.rounds + 1;
    const retryIn = answer.final ? undefined : nextDelay(rounds, Date.now() - delivery.startedAt, answer.retryAfter);
    await this.#outbox.release(
      { ...delivery, rounds, state: retryIn === undefined ? 'failed' : 'pending' },
      retryIn ?? 0,
    );
    this.metrics.deliveries.inc({ kind, outcome: retryIn === undefined ? 'failed' : 'postponed' });
    log.warn({ status: answer.status, cause: answer.error, retryIn }, 'notification failed');
  }
}

function deservesQuickTry({ delivered, final, retryAfter, status }: DeliveryOutcome): boolean {
  const wantsRest = retryAfter !== undefined || OVERLOADED.includes(status ?? 0);
  return !delivered && !final && !wantsRest;
}

function quickPause(retriesSoFar: number): number {
  const { minTimeout, factor, maxTimeout } = QUICK_TRIES;
  return Math.min(minTimeout * factor ** retriesSoFar, maxTimeout);
}

function add(counts: Map<string, number>, key: string, change: number): number {
  const count = (counts.get(key) ?? 0) + change;
  if (count === 0) counts.delete(key);
  else counts.set(key, count);
  return count;
}
