import { once } from 'node:events';
import { messageOf, UnavailableError } from '../../errors.ts';
import type { Logger } from '../../logging.ts';
import { pause } from '../../timing.ts';
import { Session } from './session.ts';

const SHORTEST_PAUSE = 200;
const LONGEST_PAUSE = 3000;

/** Connects to the first of these brokers that answers. */
async function openSession(addresses: URL[], signal: AbortSignal): Promise<Session> {
  const causes: string[] = [];
  for (const address of addresses) {
    try {
      return await Session.open(address);
    } catch (error) {
      causes.push(messageOf(error));
    }
    if (signal.aborted) break;
  }
  throw new Error(causes.join('; '));
}

/** A connection that comes back by itself, to whichever broker is there. While it is away, calls fail at once. */
export class Link {
  /** Why it cannot be used now, if it cannot. */
  outage: string | undefined = 'not connected yet';
  /** Resolves after the first try at connecting, whether or not that worked. */
  readonly tried: Promise<void>;
  readonly #closing = new AbortController();
  readonly #running: Promise<void>;
  #session: Session | undefined;
  #markTried = (): void => undefined;

  /** `use` is called with each new session. */
  constructor(
    private readonly addresses: URL[],
    private readonly log: Logger,
    private readonly use?: (session: Session) => void,
  ) {
    this.tried = new Promise((resolve) => (this.#markTried = resolve));
    this.#running = this.#stayConnected();
  }

  get session(): Session {
    if (!this.#session) throw new UnavailableError(`The broker is unreachable: ${this.outage}.`);
    return this.#session;
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await this.#session?.close();
    await this.#running;
  }

  async #stayConnected(): Promise<void> {
    const { signal } = this.#closing;
    let failures = 0;
    while (!signal.aborted) {
      try {
        const session = await openSession(this.addresses, signal);
        if (signal.aborted) return await session.close();
        failures = 0;
        await this.#hold(session);
      } catch (error) {
        failures++;
        this.#lost(messageOf(error));
      }
      await pause(Math.min(SHORTEST_PAUSE * 2 ** failures, LONGEST_PAUSE), signal);
    }
  }

  async #hold(session: Session): Promise<void> {
    this.log.info({ broker: session.address.host }, 'broker connected');
    this.#session = session;
    this.outage = undefined;
    this.#markTried();
    this.use?.(session);
    if (!session.ended.aborted) await once(session.ended, 'abort');
    this.#lost(`${session.address.host}: ${session.cause}`);
  }

  #lost(cause: string): void {
    if (cause !== this.outage && !this.#closing.signal.aborted) this.log.warn({ cause }, 'broker unreachable');
    this.#session = undefined;
    this.outage = cause;
    this.#markTried();
  }
}
