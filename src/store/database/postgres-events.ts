import { randomUUID } from 'node:crypto';
import pg from 'pg';
import { messageOf } from '../../errors.ts';
import type { Logger } from '../../logging.ts';
import { Routine, within } from '../../timing.ts';
import { inBatches } from '../files/file-records.ts';
import type { JobEvent, JobEvents } from '../jobs/events.ts';

// How soon a lost link is noticed and mended.
const CHECK_INTERVAL = 1000;
const ANSWER_TIMEOUT = 5000;
// A notification holds 8000 bytes, and an event has under 300.
const PER_NOTIFICATION = 25;
const MOST_HELD = 10_000;

interface Link {
  client: pg.Client;
  channel: string;
}

/** Carries events between the processes on one database. What others announce while its link is down is missed. */
export class EventRelay {
  readonly #sender = randomUUID();
  readonly #routine: Routine;
  readonly #unsubscribe: () => void;
  readonly #outgoing: JobEvent[] = [];
  #link: Link | undefined;

  private constructor(
    private readonly config: pg.ClientConfig,
    private readonly events: JobEvents,
    private readonly log: Logger,
  ) {
    this.#routine = new Routine(
      CHECK_INTERVAL,
      () => this.#send(),
      (error) => this.#drop(error),
    );
    this.#unsubscribe = events.onOwn((event) => {
      if (this.#outgoing.length < MOST_HELD) this.#outgoing.push(event);
      if (this.#link) this.#routine.wake();
    });
  }

  static async start(config: pg.ClientConfig, events: JobEvents, log: Logger): Promise<EventRelay> {
    const relay = new EventRelay(config, events, log);
    relay.#routine.wake();
    await relay.#routine.idle();
    return relay;
  }

  async stop(): Promise<void> {
    this.#unsubscribe();
    await within(CHECK_INTERVAL, this.#routine.idle());
    await within(CHECK_INTERVAL, this.#routine.stop());
    await within(CHECK_INTERVAL, this.#link?.client.end() ?? Promise.resolve());
  }

  /** With nothing to send, the query only proves that the link is alive. */
  async #send(): Promise<void> {
    this.#link ??= await this.#connect();
    const { client, channel } = this.#link;
    const outgoing = this.#outgoing.splice(0);
    // Numbered, because PostgreSQL delivers equal payloads of one transaction only once.
    const payloads = inBatches(outgoing, PER_NOTIFICATION).map((events, at) =>
      JSON.stringify([this.#sender, events, at]),
    );
    await client.query('select pg_notify($1, payload) from unnest($2::text[]) as payload', [channel, payloads]);
  }

  async #connect(): Promise<Link> {
    const client = new pg.Client({ ...this.config, query_timeout: ANSWER_TIMEOUT });
    client.on('error', () => undefined).on('notification', ({ payload }) => this.#receive(payload));
    try {
      await client.connect();
      // Channels belong to the database, but a deployment may have only a schema of it.
      const { rows } = await client.query<{ name: string }>("select 'docgate_' || md5(current_schema()) as name");
      const channel = rows[0]?.name ?? '';
      await client.query(`listen ${client.escapeIdentifier(channel)}`);
      this.events.signal('gap');
      return { client, channel };
    } catch (error) {
      client.connection.stream.destroy();
      throw error;
    }
  }

  #receive(payload: string = ''): void {
    try {
      const [sender, events] = JSON.parse(payload) as [string, JobEvent[]];
      if (sender !== this.#sender) for (const event of events) this.events.receive(event);
    } catch (error) {
      this.log.warn({ err: error }, 'unreadable event');
    }
  }

  #drop(error: unknown): void {
    if (this.#link) this.log.warn({ cause: messageOf(error) }, 'database events interrupted');
    this.#link?.client.connection.stream.destroy();
    this.#link = undefined;
  }
}
