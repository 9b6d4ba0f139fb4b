import { hkdfSync } from 'node:crypto';
import type { Database } from './database/database.ts';
import { sharedSecret } from './database/secrets.ts';
import type { Door } from './jobs/job.ts';

// Longer than any likely downtime, after which a message comes back and looks for its record.
const RECORD_LIFETIME = 7 * 24 * 3_600_000;
const CLEANING_INTERVAL = 3_600_000;

/** What the queue doors must remember through a crash. */
export class QueueRecords {
  #cleanedAt = 0;

  constructor(private readonly database: Database) {}

  /** Signs the requests in waiting queues. */
  async signingSecret(): Promise<Buffer> {
    return Buffer.from(hkdfSync('sha256', await sharedSecret(this.database, 'derived'), 'waiting requests', '', 32));
  }

  /**
   * Records a message in hand. One that was redelivered gets the key that it had before. Any other that finds a
   * record has a twin, as has one that brings no key, and from then on the digest has no key.
   */
  async note(
    digest: string,
    key: string | null,
    redelivered: boolean,
  ): Promise<{ key: string | null; crashes: number }> {
    await this.#clean();
    const noted_at = Date.now();
    const change = redelivered && key !== null ? { noted_at } : { noted_at, request_key: null };
    return this.database.write((db) =>
      db
        .insertInto('queue_messages')
        .values({ digest, request_key: key, crashes: 0, noted_at })
        .onConflict((conflict) => conflict.column('digest').doUpdateSet(change))
        .returning(['request_key as key', 'crashes'])
        .executeTakeFirstOrThrow(),
    );
  }

  async setCrashes(digest: string, crashes: number): Promise<void> {
    await this.database.write((db) =>
      db.updateTable('queue_messages').set({ crashes }).where('digest', '=', digest).execute(),
    );
  }

  /** That a message has twins is remembered, since more may come. */
  async forget(digest: string): Promise<void> {
    const { numDeletedRows } = await this.database.write((db) =>
      db
        .deleteFrom('queue_messages')
        .where('digest', '=', digest)
        .where('request_key', 'is not', null)
        .executeTakeFirstOrThrow(),
    );
    if (Number(numDeletedRows) === 0) await this.setCrashes(digest, 0);
  }

  async addWaitingClient(door: Door, client: string): Promise<void> {
    await this.database.write((db) =>
      db
        .insertInto('waiting_queues')
        .values({ door, client })
        .onConflict((conflict) => conflict.doNothing())
        .execute(),
    );
  }

  async waitingClients(door: Door): Promise<string[]> {
    const rows = await this.database.run((db) =>
      db.selectFrom('waiting_queues').select('client').where('door', '=', door).execute(),
    );
    return rows.map((row) => row.client);
  }

  async #clean(): Promise<void> {
    const now = Date.now();
    if (now - this.#cleanedAt < CLEANING_INTERVAL) return;
    this.#cleanedAt = now;
    await this.database.write((db) =>
      db
        .deleteFrom('queue_messages')
        .where('noted_at', '<', now - RECORD_LIFETIME)
        .execute(),
    );
  }
}
