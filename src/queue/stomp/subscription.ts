import { setMaxListeners } from 'node:events';
import { messageOf } from '../../errors.ts';
import type { Logger } from '../../logging.ts';
import { pause, Tasks } from '../../timing.ts';
import type { Subscription } from '../work-queue.ts';
import type { Frame } from './frame-reader.ts';
import { Link } from './link.ts';
import { RefusedError, type Session, type Source } from './session.ts';

const RESUBSCRIBE_DELAY = 1000;
const STALLED_AFTER = 3000;

export interface Delivered {
  frame: Frame;
  /** Aborts when the subscription stops, or its connection is lost. */
  signal: AbortSignal;
  acknowledge: () => Promise<void>;
  deadLetter: () => Promise<void>;
}

/**
 * Consumes a queue until stopped. It has a connection of its own, because to end that is the only way to hand a message
 * back: a NACK would send it to the dead-letter queue.
 */
export class StompSubscription implements Subscription {
  readonly #link: Link;
  readonly #tasks = new Tasks();
  readonly #stopping = new AbortController();
  #refusedSince: number | undefined;

  constructor(
    addresses: URL[],
    private readonly source: Source,
    private readonly handle: (delivered: Delivered) => Promise<void>,
    private readonly log: Logger,
  ) {
    this.#link = new Link(addresses, log, (session) => void this.#subscribe(session));
  }

  get stalled(): boolean {
    return !this.#link.outage && this.#refusedSince !== undefined && Date.now() - this.#refusedSince > STALLED_AFTER;
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.#tasks.settled();
    await this.#link.close();
  }

  async #subscribe(session: Session): Promise<void> {
    const signal = AbortSignal.any([session.ended, this.#stopping.signal]);
    setMaxListeners(0, signal);
    while (!signal.aborted) {
      try {
        await session.subscribe(this.source, (frame) => {
          if (!signal.aborted) this.#tasks.add(this.#settle(session, frame, signal));
        });
        this.#refusedSince = undefined;
        return;
      } catch (error) {
        if (!(error instanceof RefusedError)) return session.close();
        if (this.#refusedSince === undefined) this.log.warn({ cause: error.message }, 'cannot consume');
        this.#refusedSince ??= Date.now();
        await pause(RESUBSCRIBE_DELAY, signal);
      }
    }
  }

  async #settle(session: Session, frame: Frame, signal: AbortSignal): Promise<void> {
    // After a failure, nobody knows whether the broker has heard. On a new connection it says so, by what it delivers.
    const orClose = (command: Promise<void>): Promise<void> =>
      command.catch(async (error: unknown) => {
        await session.close();
        throw error;
      });
    try {
      await this.handle({
        frame,
        signal,
        acknowledge: (): Promise<void> => orClose(session.acknowledge(frame)),
        deadLetter: (): Promise<void> => orClose(session.deadLetter(frame)),
      });
    } catch (error) {
      this.log.warn({ cause: messageOf(error) }, 'message left to the broker');
      await session.close();
    }
  }
}
