// Finds the message that crashes the gateway, and keeps its neighbours from harm.
//
// A crash returns every message in hand, so a broker's count of deliveries cannot tell which one was to blame. A message
// that comes back is therefore tried alone, with a crash counted against it beforehand and taken back afterwards.
// A message without an id gets a key, noted under a digest of the message, so that it finds its job when it comes back.
// Twins (equal messages without an id) cannot be told apart, so they get no such key: a repeat is better than a loss.
// They are kept apart from other messages instead, so that no other's crash falls between their job and acknowledgement.
import { createHash, randomUUID } from 'node:crypto';
import type { QueueRecords } from '../../jobs/index.ts';
import { Gate } from './gate.ts';
import type { QueueMessage, Received } from './transport.ts';

// How long a try keeps others out. A download may take an hour, so only its start does.
const LONGEST_TURN = 10_000;
const START_OF_DOWNLOAD = 250;
const START_OF_SUSPECT_DOWNLOAD = 2000;
const ORDINARY = Symbol('ordinary');

/** What is known of a message in hand. */
export interface Standing {
  /** Makes a second submission of the message find the first one's job, if it has no id. */
  key: string;
  /** The crashes that are counted against it. */
  crashes: number;
  redelivered: boolean;
  isTwin: boolean;
  /** Set when the message has a record. */
  digest?: string;
}

function digestOf({ body, headers, ...properties }: QueueMessage): string {
  // Brokers add headers that start with `x-`, and may reorder the rest.
  const names = Object.keys(headers).filter((name) => !name.startsWith('x-'));
  const described = JSON.stringify([properties, names.sort().map((name) => [name, headers[name]])]);
  return createHash('sha256').update(described).update(body).digest('hex');
}

export class CrashGuard {
  readonly #everyTry = new Gate();
  readonly #suspectDownloads = new Gate();
  readonly #inHand = new Map<Received, string>();
  /** The messages that a crash would now be counted against. */
  readonly #charged = new Set<Standing>();
  #suspectDownload: Standing | undefined;

  constructor(private readonly records: QueueRecords) {}

  /** Call `release` when the message leaves this process's hands, also if this fails. */
  async take(received: Received, hasKey: boolean): Promise<Standing> {
    const { message, redelivered } = received;
    const key = `docgate:${randomUUID()}`;
    if (hasKey && !redelivered) return { key, crashes: 0, redelivered, isTwin: false };

    const digest = this.#inHand.get(received) ?? digestOf(message);
    this.#inHand.set(received, digest);
    const twinInHand = (): boolean =>
      [...this.#inHand].some(([other, its]) => its === digest && other !== received && !other.signal.aborted);
    const record = await this.records.note(digest, twinInHand() ? null : key, redelivered);
    const isTwin = record.key === null || twinInHand();
    return { key: record.key ?? key, crashes: redelivered ? record.crashes : 0, redelivered, isTwin, digest };
  }

  release(received: Received): void {
    this.#inHand.delete(received);
  }

  /** For a message that has been acknowledged. */
  async forget({ digest }: Standing): Promise<void> {
    if (digest) await this.records.forget(digest);
  }

  /** Runs one try at a message. */
  run<T>(standing: Standing, downloads: boolean, work: () => Promise<T>): Promise<T> {
    if (!standing.redelivered) {
      const group = standing.isTwin ? standing.digest : ORDINARY;
      return this.#everyTry.pass(group, downloads ? START_OF_DOWNLOAD : LONGEST_TURN, work);
    }
    if (!downloads) return this.#everyTry.pass(standing, LONGEST_TURN, () => this.#alone(standing, work));
    // Any restart returns the downloads in hand. Only after a second crash are they made to wait for each other.
    if (standing.crashes === 0) {
      return this.#everyTry.pass(ORDINARY, START_OF_DOWNLOAD, () => this.#counted(standing, work));
    }
    return this.#suspectDownloads.pass(standing, Infinity, () =>
      this.#everyTry.pass(standing, START_OF_SUSPECT_DOWNLOAD, () => {
        this.#suspectDownload = standing;
        return this.#counted(standing, work).finally(() => (this.#suspectDownload = undefined));
      }),
    );
  }

  /** A download that an orderly stop cuts short has crashed nothing. */
  async stop(): Promise<void> {
    await Promise.all([...this.#charged].map((standing) => this.#discharge(standing)));
  }

  /** A long download cannot be paused for this try, so it is spared the blame meanwhile. */
  async #alone<T>(standing: Standing, work: () => Promise<T>): Promise<T> {
    const download = this.#suspectDownload;
    if (download) await this.#discharge(download);
    try {
      return await this.#counted(standing, work);
    } finally {
      if (download && download === this.#suspectDownload) await this.#charge(download).catch(() => undefined);
    }
  }

  async #counted<T>(standing: Standing, work: () => Promise<T>): Promise<T> {
    await this.#charge(standing);
    try {
      return await work();
    } finally {
      await this.#discharge(standing);
    }
  }

  async #charge(standing: Standing): Promise<void> {
    this.#charged.add(standing);
    await this.records.setCrashes(standing.digest!, standing.crashes + 1);
  }

  /** If the database is away, the next try sets the count right. */
  async #discharge(standing: Standing): Promise<void> {
    this.#charged.delete(standing);
    await this.records.setCrashes(standing.digest!, standing.crashes).catch(() => undefined);
  }
}
