import { v7 as uuid } from 'uuid';
import type { Database, Queries } from '../database/database.ts';
import { statement } from '../database/statement.ts';
import type { DeliveryRow } from '../database/tables.ts';
import type { Keyring } from '../keys/keyring.ts';
import { openTarget, sealTarget } from '../keys/sealed-values.ts';
import { hasHeaders, withHeadersErased } from './callback-headers.ts';
import { copyOf, copyOfDeleted, readCopy } from './job-copy.ts';
import type { Job, Target } from './job.ts';

/** One try at telling a receiver. `status` is its HTTP answer, where it gave one. */
export interface DeliveryAttempt {
  at: number;
  delivered: boolean;
  status?: number;
  error?: string;
}

export interface Delivery {
  id: string;
  job: Job;
  target: Target;
  receiver: string;
  state: DeliveryRow['state'];
  attempts: DeliveryAttempt[];
  claims: number;
  rounds: number;
  /** When a pending one is tried next. */
  dueAt: number;
  startedAt: number;
}

function toDelivery(row: DeliveryRow, keyring: Keyring): Delivery {
  return {
    id: row.id,
    job: readCopy(keyring, row.job),
    target: openTarget(keyring, JSON.parse(row.target) as Target),
    receiver: row.receiver,
    state: row.state,
    attempts: JSON.parse(row.attempts) as DeliveryAttempt[],
    claims: row.claim_count,
    rounds: row.rounds,
    dueAt: Math.max(row.due_at, row.started_at),
    startedAt: row.started_at,
  };
}

const insertDeliveries = statement((db, rows: DeliveryRow[]) => db.insertInto('deliveries').values(rows));

/** The targets are sealed already, since a worker may lack the key. */
export async function addDeliveries(db: Queries, job: Job, targets: Target[]): Promise<void> {
  if (targets.length === 0) return;
  const rows = targets.map((target) => ({
    id: uuid(),
    job_id: job.id,
    client: job.client,
    target: JSON.stringify(target),
    receiver: target.kind === 'reply' ? `queue ${JSON.stringify(target.queue)}` : new URL(target.url).origin,
    job: copyOf(job),
    state: 'pending' as const,
    attempts: '[]',
    claim_count: 0,
    job_deleted: 0,
    sending: 0,
    rounds: 0,
    // Due at once, on whichever clock.
    due_at: 0,
    started_at: Date.now(),
  }));
  await insertDeliveries(db, rows);
}

/** Removes the deliveries of a deleted job. Those that are still owed keep only what it takes to send them. */
export async function forgetDeletedJob(db: Queries, keyring: Keyring, jobId: string): Promise<void> {
  // The update locks them against a notifier that ends one just now.
  const rows = await db
    .updateTable('deliveries')
    .set({ job_deleted: 1 })
    .where('job_id', '=', jobId)
    .returningAll()
    .execute();
  for (const { id, state, job, target } of rows) {
    if (state !== 'pending') {
      await db.deleteFrom('deliveries').where('id', '=', id).execute();
      continue;
    }
    const sealed = sealTarget(keyring, JSON.parse(target) as Target, { withPath: true });
    const columns = { job: copyOfDeleted(keyring, job), target: JSON.stringify(sealed), attempts: '[]' };
    await db.updateTable('deliveries').set(columns).where('id', '=', id).execute();
  }
}

/** Notifications that are owed, and what became of those that were. */
export class Outbox {
  readonly #selectDue = statement((db, { limit, except }: { limit: number; except: string[] }) =>
    db
      .selectFrom('deliveries')
      .select(['id', 'receiver'])
      .where('state', '=', 'pending')
      .where('due_at', '<=', this.database.clock())
      .$if(except.length > 0, (query) => query.where('receiver', 'not in', except))
      .orderBy('due_at')
      .limit(limit),
  );

  readonly #claimDue = statement((db, ids: string[]) =>
    db
      .updateTable('deliveries')
      .set((row) => ({
        claim_count: row('claim_count', '+', 1),
        sending: 1,
        due_at: this.database.clock(this.leaseDuration),
      }))
      .where('id', 'in', ids)
      .where('state', '=', 'pending')
      .where('due_at', '<=', this.database.clock())
      .returningAll(),
  );

  constructor(
    private readonly database: Database,
    readonly leaseDuration: number,
  ) {}

  due(limit: number, exceptReceivers: string[]): Promise<Pick<Delivery, 'id' | 'receiver'>[]> {
    return this.database.run((db) => this.#selectDue(db, { limit, except: exceptReceivers }));
  }

  /** Leases those of the deliveries that no other notifier took first. */
  async claim(ids: string[]): Promise<Delivery[]> {
    const rows = await this.database.write((db) => this.#claimDue(db, ids));
    return rows.map((row) => toDelivery(row, this.database.keyring));
  }

  renew(delivery: Delivery): Promise<void> {
    return this.#save(delivery, this.leaseDuration, 1);
  }

  /** Stores the delivery's state, attempts and rounds, if the lease still holds. It is due again after `dueIn`. */
  release(delivery: Delivery, dueIn: number): Promise<void> {
    return this.#save(delivery, dueIn, 0);
  }

  async ofJob(jobId: string): Promise<Delivery[]> {
    const rows = await this.database.run((db) =>
      db.selectFrom('deliveries').selectAll().where('job_id', '=', jobId).orderBy('id').execute(),
    );
    return rows.map((row) => toDelivery(row, this.database.keyring));
  }

  /** Makes it due at once, for this target, unless a notifier holds it. */
  async replay(id: string, target: Target): Promise<Delivery | undefined> {
    const row = await this.database.write((db) =>
      db
        .updateTable('deliveries')
        .set({ state: 'pending', target: this.#stored(target), rounds: 0, due_at: 0, started_at: Date.now() })
        .where('id', '=', id)
        .where('sending', '=', 0)
        .returningAll()
        .executeTakeFirst(),
    );
    return row && toDelivery(row, this.database.keyring);
  }

  async #save(delivery: Delivery, dueIn: number, sending: number): Promise<void> {
    const { id, claims, state, attempts, rounds, target } = delivery;
    // One that has failed keeps its headers for a replay.
    const erased = state === 'delivered' && hasHeaders(target) ? this.#stored(withHeadersErased(target)) : undefined;
    await this.database.write(async (db) => {
      const saved = await db
        .updateTable('deliveries')
        .set({
          state,
          rounds,
          sending,
          target: erased,
          attempts: JSON.stringify(attempts),
          due_at: this.database.clock(dueIn),
        })
        .where('id', '=', id)
        .where('claim_count', '=', claims)
        .returning('job_deleted')
        .executeTakeFirst();
      if (saved?.job_deleted && state !== 'pending') await db.deleteFrom('deliveries').where('id', '=', id).execute();
    });
  }

  #stored(target: Target): string {
    return JSON.stringify(sealTarget(this.database.keyring, target));
  }
}
