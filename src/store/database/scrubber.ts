import { sql } from 'kysely';
import type { Queries } from './database.ts';

// A scrub syncs the disk twice, so a client that deletes each of its jobs must not cause one each time.
const LEAST_PAUSE = 500;
// A rebuild blocks the gateway, so it is for small databases, and may take a hundredth of the time.
const LARGEST_REBUILT = 32 * 2 ** 20;
const PAUSE_PER_REBUILD = 100;

/**
 * Clears out what `secure_delete` leaves. The write-ahead log holds earlier versions of pages, so it is emptied.
 * A record that was once moved to another page may have left a copy behind, which only a rebuild removes.
 */
export class Scrubber {
  #scrubbedAt = -Infinity;
  #timer: NodeJS.Timeout | undefined;
  #hasDeleted = false;
  #nextRebuildAt = 0;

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

  noteDeletion(): void {
    this.#hasDeleted = true;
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
        await this.#rebuildIfDue(db).catch(() => undefined);
        await sql`pragma wal_checkpoint(truncate)`.execute(db);
      } finally {
        await sql`pragma busy_timeout = ${sql.lit(this.busyTimeout)}`.execute(db);
      }
    });
    await checkpoint.catch(() => undefined);
  }

  async #rebuildIfDue(db: Queries): Promise<void> {
    const start = performance.now();
    if (!this.#hasDeleted || start < this.#nextRebuildAt) return;
    const used = sql<{ bytes: number }>`select (page_count - freelist_count) * page_size as bytes
      from pragma_page_count, pragma_freelist_count, pragma_page_size`;
    if ((await used.execute(db)).rows[0]!.bytes > LARGEST_REBUILT) return;
    await sql`vacuum`.execute(db);
    this.#hasDeleted = false;
    this.#nextRebuildAt = start + PAUSE_PER_REBUILD * (performance.now() - start);
  }
}
