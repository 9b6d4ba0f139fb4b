import { sql } from 'kysely';
import type { Queries } from './database.ts';

// A scrub syncs the disk twice, so a client that deletes each of its jobs must not cause one each time.
const LEAST_PAUSE = 500;

/** Empties SQLite's write-ahead log, which holds earlier versions of pages, and so what has been deleted since. */
export class Scrubber {
  #scrubbedAt = -Infinity;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly queries: Queries,
    private readonly busyTimeout: number,
  ) {}

  /** At once, or shortly after this resolves if there has just been one. */
  async scrub(): Promise<void> {
    if (this.#timer) return;
    const wait = this.#scrubbedAt + LEAST_PAUSE - performance.now();
    if (wait <= 0) return this.#checkpoint();
    this.#timer = setTimeout(() => {
      this.#timer = undefined;
      void this.#checkpoint();
    }, wait).unref();
  }

  async close(): Promise<void> {
    clearTimeout(this.#timer);
    await this.#checkpoint();
  }

  /** It waits for no other process, as that would block this one. After any failure the next scrub makes up for it. */
  async #checkpoint(): Promise<void> {
    this.#scrubbedAt = performance.now();
    const checkpoint = this.queries.connection().execute(async (db) => {
      await sql`pragma busy_timeout = 0`.execute(db);
      try {
        await sql`pragma wal_checkpoint(truncate)`.execute(db);
      } finally {
        await sql`pragma busy_timeout = ${sql.lit(this.busyTimeout)}`.execute(db);
      }
    });
    await checkpoint.catch(() => undefined);
  }
}
