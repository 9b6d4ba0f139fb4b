import { sql, type UpdateQueryBuilder, type UpdateResult } from 'kysely';
import type { Database, Queries } from '../database/database.ts';
import { statement } from '../database/statement.ts';
import type { JobRow, Tables } from '../database/tables.ts';
import { addFiles, holdFiles } from '../files/file-records.ts';
import type { Intake } from '../files/intake.ts';
import { MissingKeyError } from '../keys/keyring.ts';
import type { Definitions } from './definitions.ts';
import type { JobEvents } from './events.ts';
import type { Job } from './job.ts';
import { endJob, NEXT_REVISION, toClaim, toJob, type Claim, type Outcome } from './job-rows.ts';
import type { Turns } from './turns.ts';

const LONGEST_PAUSE = 30_000;
// A client's only job may be locked by another claim or by an edit. Then the next client is asked.
const MOST_CLIENTS_ASKED = 8;
const CLAIM_LOCK = 0x646f6363;

/** 2 s, 4 s, 8 s and so on, so that a passing failure has time to pass. */
function pauseAfter({ attempts }: Lease): number {
  return Math.min(1000 * 2 ** attempts, LONGEST_PAUSE);
}

/** One attempt at a job. Every write under a lease is refused once another attempt has begun or the job has ended. */
export type Lease = Pick<Job, 'id' | 'attempts'>;

function underLease(db: Queries, lease: Lease): UpdateQueryBuilder<Tables, 'jobs', 'jobs', UpdateResult> {
  return db
    .updateTable('jobs')
    .where('id', '=', lease.id)
    .where('state', '=', 'running')
    .where('attempts', '=', lease.attempts);
}

/** Jobs as workers take, keep and end them. */
export class Leases {
  readonly #claimNext = statement((db, { client, now }: { client: string; now: number }) =>
    db
      .updateTable('jobs')
      .set((job) => ({ attempts: job('attempts', '+', 1) }))
      .set({
        state: 'running',
        revision: NEXT_REVISION,
        lease_until: this.database.clock(this.duration),
        started_at: now,
        updated_at: now,
      })
      .where('state', '=', 'queued')
      .where(
        'id',
        '=',
        db
          .selectFrom('jobs')
          .select('id')
          .where('state', '=', 'queued')
          .where('client', '=', client)
          .where('due_at', '<=', this.database.clock())
          .orderBy('priority')
          .orderBy('id')
          .limit(1)
          .$if(this.database.locksRows, (next) => next.forUpdate().skipLocked()),
      )
      .returningAll(),
  );

  constructor(
    private readonly database: Database,
    private readonly definitions: Definitions,
    private readonly events: JobEvents,
    private readonly turns: Turns,
    readonly duration: number,
  ) {}

  /** Takes a job of the client whose turn it is: `high` before `normal` (as they sort), then the oldest. */
  async claim(): Promise<Claim | undefined> {
    const row = await (this.turns.maxRunning && this.database.locksRows
      ? this.database.transaction((db) => this.#claimAlone(db))
      : this.database.write((db) => this.#claimInTurn(db)));
    if (!row) return undefined;
    try {
      const claim = toClaim(row, await this.definitions.get(row.definition), this.database.keyring);
      this.events.changed(claim.job);
      return claim;
    } catch (error) {
      // The job is not to blame. It waits for a worker with the key, or for a gateway to decrypt it.
      if (error instanceof MissingKeyError) await this.postpone(row);
      throw error;
    }
  }

  /** False when the lease is gone. */
  async renew(lease: Lease, { percent, steps }: Pick<Job, 'percent' | 'steps'>): Promise<boolean> {
    const { numUpdatedRows } = await this.database.run((db) =>
      underLease(db, lease)
        .set({ percent, steps: JSON.stringify(steps), lease_until: this.database.clock(this.duration) })
        .executeTakeFirstOrThrow(),
    );
    return numUpdatedRows > 0;
  }

  /** Commits the outcome with the results in the intake. Gives nothing when the lease is gone. */
  async finish(lease: Lease, outcome: Outcome, intake?: Intake): Promise<Job | undefined> {
    const job = await this.database.transaction(async (db) => {
      const ended = await endJob(db, lease.id, outcome, lease.attempts);
      if (!ended) return undefined;
      await addFiles(db, ended.client, ended.results);
      await holdFiles(db, ended.id, ended.results);
      intake?.keep(ended.results);
      return ended;
    });
    if (job) this.events.changed(job);
    return job;
  }

  /** After a crash: queues the job again after a pause, or fails it with the reason when that was its last attempt. */
  async retry(lease: Lease, reason: string, pause: number = pauseAfter(lease)): Promise<Job | undefined> {
    const queued = await this.#requeue(lease, { extraAttempts: 0, pause });
    if (queued) return queued;
    const message = `The job was given up after ${lease.attempts} attempts. The last one ended so: ${reason}`;
    return this.finish(lease, { state: 'failed', error: { code: 'INTERNAL', message } });
  }

  /** Queues the job again at once, without holding the attempt against it. */
  handBack(lease: Lease): Promise<Job | undefined> {
    return this.#requeue(lease, { extraAttempts: 1, pause: 0 });
  }

  /** As `handBack`, but after a pause: for a failure that is the worker's own, and may well come again. */
  postpone(lease: Lease): Promise<Job | undefined> {
    return this.#requeue(lease, { extraAttempts: 1, pause: pauseAfter(lease) });
  }

  /** Treats an expired lease as a crash, unless its worker has renewed it after all. */
  async revoke(lease: Lease): Promise<Job | undefined> {
    const expired = await this.database.run((db) =>
      db
        .selectFrom('jobs')
        .select('id')
        .where('id', '=', lease.id)
        .where('lease_until', '<', this.database.clock())
        .executeTakeFirst(),
    );
    // The job has waited for the lease to run out, which is pause enough.
    return expired && this.retry(lease, 'its worker stopped answering.', 0);
  }

  expired(): Promise<Lease[]> {
    return this.database.run((db) =>
      db
        .selectFrom('jobs')
        .select(['id', 'attempts'])
        .where('state', '=', 'running')
        .where('lease_until', '<', this.database.clock())
        .execute(),
    );
  }

  /** Two claims at once could both see room for a client's last allowed job. */
  async #claimAlone(db: Queries): Promise<JobRow | undefined> {
    await sql`select pg_advisory_xact_lock(${CLAIM_LOCK})`.execute(db);
    return this.#claimInTurn(db);
  }

  async #claimInTurn(db: Queries): Promise<JobRow | undefined> {
    for (let asked = 0; asked < MOST_CLIENTS_ASKED; asked++) {
      const client = await this.turns.next(db);
      if (client === undefined) return undefined;
      const [row] = await this.#claimNext(db, { client, now: Date.now() });
      if (row) return row;
    }
    return undefined;
  }

  async #requeue(
    lease: Lease,
    { extraAttempts, pause }: { extraAttempts: number; pause: number },
  ): Promise<Job | undefined> {
    const row = await this.database.run((db) =>
      underLease(db, lease)
        .set((job) => ({ last_attempt: job('last_attempt', '+', extraAttempts) }))
        .set({
          state: 'queued',
          steps: '[]',
          revision: NEXT_REVISION,
          percent: 0,
          lease_until: null,
          due_at: this.database.clock(pause),
          updated_at: Date.now(),
        })
        .where('last_attempt', '>', lease.attempts - extraAttempts)
        .returningAll()
        .executeTakeFirst(),
    );
    const job = row && toJob(row);
    if (job) this.events.changed(job);
    return job;
  }
}
