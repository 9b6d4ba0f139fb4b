import type { Visit } from '../../audit-visit.ts';
import { DocgateError, messageOf, toFailure, UnavailableError, type Failure } from '../../errors.ts';
import type { QueueRecords } from '../../jobs/index.ts';
import type { Consumer, Subscription } from '../../queue/work-queue.ts';
import { pause, within } from '../../timing.ts';
import type { DoorContext } from '../context.ts';
import { callerOf } from './caller.ts';
import { CrashGuard, type Standing } from './crash-guard.ts';
import type { WaitingRequest } from './envelope.ts';
import { Pace } from './pace.ts';
import { messageIdOf, readMessage } from './request.ts';
import type { Received, Rejection, Transport } from './transport.ts';
import { visitFor } from './visit.ts';
import { WaitingQueues } from './waiting-queues.ts';

const OUTAGE_PAUSE = 1000;
const STOP_PATIENCE = 2000;
const MOST_CRASHES = 3;
const MOST_FAILURES = 3;

const CRASHED: Failure = {
  code: 'INTERNAL',
  message: `The gateway crashed ${MOST_CRASHES} times while it handled this request. Its log may have the cause.`,
};
const NOT_OURS: Failure = {
  code: 'FORBIDDEN',
  message: 'The message was in a waiting queue, but docgate did not put it there. Send it to the request queue.',
};

/** A request in hand, and what its tries have shown so far. */
interface Held {
  received: Received;
  visit: Visit;
  /** Set if it came from a waiting queue. */
  waiting?: WaitingRequest;
  standing?: Standing;
  /** Set once it is clear that the request is to be parked. */
  refusal?: Failure;
  downloads: boolean;
  failedMoves: number;
  failedParkings: number;
}

/** Unless it is done, a request is tried again: at once, after a pause, or in the turn of its client, which is at a limit. */
type Outcome = 'done' | 'again' | 'later' | { busy: string; took: number };

function troubleOf({ standing, failedParkings }: Held): Rejection['trouble'] {
  if ((standing?.crashes ?? 0) > MOST_CRASHES) return 'crashes';
  return failedParkings >= MOST_FAILURES ? 'refusals' : undefined;
}

/** Turns the messages of a request queue into jobs. Each is acknowledged only once it is stored, moved or parked. */
export class QueueDoor implements Subscription {
  readonly #guard: CrashGuard;
  readonly #pace = new Pace();
  readonly #waiting: WaitingQueues;
  readonly #requests: Subscription;
  readonly #expiry: Consumer;
  readonly #unparkable = new Set<Held>();
  #stopped = false;

  constructor(
    private readonly transport: Transport,
    private readonly context: DoorContext,
    records: QueueRecords,
    secret: Buffer,
  ) {
    const fresh = (received: Received): Held => ({
      received,
      visit: visitFor(context, transport.door, received.message),
      downloads: false,
      failedMoves: 0,
      failedParkings: 0,
    });
    this.#guard = new CrashGuard(records);
    this.#waiting = new WaitingQueues(
      transport,
      records,
      secret,
      (received, waiting) => this.#handle({ ...fresh(received), waiting, refusal: waiting ? undefined : NOT_OURS }),
      context.log,
    );
    this.#requests = transport.consumeRequests((received) => this.#handle(fresh(received)));
    this.#expiry = transport.expireParked();
  }

  get stalled(): boolean {
    return this.#requests.stalled || this.#unparkable.size >= this.transport.prefetch;
  }

  async stop(): Promise<void> {
    await Promise.all([this.#requests.stop(), this.#waiting.stop(), this.#expiry.stop()]);
    this.#stopped = true;
    await within(STOP_PATIENCE, this.#guard.stop());
  }

  /** Trouble is waited out with the message in hand: to return it would also return its neighbours. */
  async #handle(held: Held): Promise<void> {
    const { received } = held;
    try {
      while (!received.signal.aborted) {
        const outcome = await this.#guardedTry(held).catch((error: unknown) => this.#afterFailure(held, error));
        if (outcome === 'done') break;
        if (outcome === 'later') await pause(OUTAGE_PAUSE, received.signal);
        else if (outcome !== 'again') await this.#pace.wait(outcome.busy, outcome.took, received.signal);
      }
    } finally {
      this.#guard.release(received);
      this.#unparkable.delete(held);
    }
  }

  async #guardedTry(held: Held): Promise<Outcome> {
    const { received } = held;
    const hasKey = held.waiting !== undefined || messageIdOf(received.message) !== undefined;
    held.standing ??= await this.#guard.take(received, hasKey);
    const { standing } = held;
    if (standing.crashes >= MOST_CRASHES) held.refusal ??= CRASHED;
    const outcome = await this.#guard.run(standing, held.downloads && !held.refusal, async () => {
      if (received.signal.aborted) return 'again';
      const outcome = await (held.refusal ? this.#park(held, held.refusal) : this.#submit(held, standing));
      if (outcome === 'done') await received.acknowledge();
      return outcome;
    });
    // A record that stays behind expires.
    if (outcome === 'done') await this.#guard.forget(standing).catch(() => undefined);
    return outcome;
  }

  /** For a database that is away, or a broker that did not hear the acknowledgement. */
  async #afterFailure(held: Held, error: unknown): Promise<Outcome> {
    const { received } = held;
    if (received.signal.aborted) return 'again';
    if (error instanceof UnavailableError && !received.nearDeliveryLimit) {
      this.context.log.warn({ err: error }, 'request waits for the store');
      return 'later';
    }
    if (!(error instanceof DocgateError)) this.context.log.error({ err: error }, 'request failed');
    const outcome = await this.#park(held, held.refusal ?? toFailure(error));
    if (outcome === 'done') await received.acknowledge();
    return outcome;
  }

  async #submit(held: Held, standing: Standing): Promise<Outcome> {
    const { clients, jobs, files, log } = this.context;
    const { message } = held.received;
    const key = held.waiting?.key ?? standing.key;
    const started = Date.now();
    let client: string | undefined;
    try {
      const caller = { ...(await callerOf(clients, message, held.waiting?.client)), visit: held.visit };
      client = caller.name;
      held.visit.identify(client);
      if (message.replyTo !== undefined) await this.#checkReplyAddress(client, message.replyTo);
      const mustWait = held.downloads || this.#pace.isHeld(client);
      if (mustWait && (await this.#moveToWaiting(held, client, key))) return 'done';
      return await files.receive(async (intake): Promise<Outcome> => {
        const requested = await readMessage(message, this.transport.door, intake);
        if (!held.downloads && requested.inputs.some((input) => 'url' in input)) {
          held.downloads = true;
          return 'again';
        }
        const idempotencyKey = requested.idempotencyKey ?? key;
        await jobs.submit(caller, { ...requested, idempotencyKey, door: this.transport.door });
        return 'done';
      });
    } catch (error) {
      // A download may outlast the store that it writes to.
      if (this.#stopped) return 'again';
      const failure = toFailure(error);
      if (failure.code !== 'BUSY') {
        if (!(error instanceof DocgateError)) log.error({ err: error }, 'request failed');
        held.refusal = failure;
        return this.#park(held, failure);
      }
      if (client === undefined) throw error;
      if (await this.#moveToWaiting(held, client, key)) {
        log.info({ client, cause: failure.message }, 'request waits');
        return 'done';
      }
      if (error instanceof UnavailableError) throw error;
      return { busy: client, took: Date.now() - started };
    }
  }

  async #checkReplyAddress(client: string, address: string): Promise<void> {
    if (this.transport.owns(address)) {
      throw new DocgateError(
        'FORBIDDEN',
        "The reply address names one of docgate's own queues. Name a queue of yours.",
      );
    }
    if (!(await this.context.clients.mayReplyTo(client, this.transport.queuesAt(address)))) {
      throw new DocgateError(
        'FORBIDDEN',
        `The reply address is not among the reply queues of the client "${client}". "docgate clients list" shows them.`,
      );
    }
  }

  /** Gives false if the request stays in hand: it is in that queue already, or the broker does not take it. */
  async #moveToWaiting(held: Held, client: string, key: string): Promise<boolean> {
    if (held.waiting || held.failedMoves >= MOST_FAILURES) return false;
    try {
      await this.#waiting.add({ client, key, message: held.received.message });
      return true;
    } catch (error) {
      if (error instanceof UnavailableError) throw error;
      this.context.log.warn({ client, cause: messageOf(error) }, 'request not moved to its waiting queue');
      held.failedMoves++;
      return this.#moveToWaiting(held, client, key);
    }
  }

  async #park(held: Held, refusal: Failure): Promise<Outcome> {
    const { message } = held.received;
    held.visit.failed(refusal);
    try {
      await this.transport.park({ message, failure: refusal, client: held.waiting?.client, trouble: troubleOf(held) });
      return 'done';
    } catch (error) {
      this.context.log.warn({ cause: messageOf(error) }, 'request not parked');
      if (!(error instanceof UnavailableError)) held.failedParkings++;
      if (held.failedParkings > MOST_FAILURES) this.#unparkable.add(held);
      return 'later';
    }
  }
}
