import { sql, type Insertable } from 'kysely';
import type { DossierPlan } from '../../convert/export/plan.ts';
import type { Parameters, Template } from '../../convert/templates/template.ts';
import type { Failure } from '../../errors.ts';
import type { Backlog } from '../../metrics.ts';
import type { Database } from '../database/database.ts';
import { statement } from '../database/statement.ts';
import type { JobRow } from '../database/tables.ts';
import { addFiles, holdFiles, releaseFiles } from '../files/file-records.ts';
import type { Intake } from '../files/intake.ts';
import { sealPasswords, sealTargets } from '../keys/sealed-values.ts';
import type { Definitions } from './definitions.ts';
import type { JobEvents } from './events.ts';
import type { Job, JobState } from './job.ts';
import { ATTEMPTS, endJob, searchText, toJob } from './job-rows.ts';
import { forgetDeletedJob } from './outbox.ts';

type Accepted = 'id' | 'client' | 'door' | 'state' | 'parameters' | 'reference' | 'priority' | 'inputs' | 'targets';

export interface NewJob extends Pick<Job, Accepted | 'traceparent'> {
  template: Template;
  secrets: Parameters;
  dossier?: DossierPlan;
  idempotency?: { key: string; fingerprint: string };
}

export interface KeyedJob {
  job: Job;
  template: Template;
  fingerprint: string | null;
}

const insertJob = statement((db, row: Insertable<JobRow>) =>
  db
    .insertInto('jobs')
    .values(row)
    .onConflict((conflict) => conflict.columns(['client', 'idempotency_key']).doNothing())
    .returningAll(),
);

const selectJob = statement((db, id: string) => db.selectFrom('jobs').selectAll().where('id', '=', id));

/** Jobs as their clients see and change them. What workers do to them is in `Leases`. */
export class JobStore {
  constructor(
    private readonly database: Database,
    private readonly definitions: Definitions,
    private readonly events: JobEvents,
  ) {}

  /** Commits the job with those of its inputs that are in the intake. Gives nothing when its idempotency key is taken. */
  async add(job: NewJob, intake: Intake): Promise<Job | undefined> {
    const now = Date.now();
    const definition = await this.definitions.save(job.template);
    const added = await this.database.transaction(async (db) => {
      const [row] = await insertJob(db, {
        id: job.id,
        client: job.client,
        door: job.door,
        state: job.state,
        revision: 0,
        percent: 0,
        template: job.template.id,
        definition,
        parameters: JSON.stringify(job.parameters),
        secrets: sealPasswords(this.database.keyring, job.secrets),
        reference: job.reference,
        priority: job.priority,
        attempts: 0,
        last_attempt: ATTEMPTS,
        inputs: JSON.stringify(job.inputs),
        dossier: job.dossier && JSON.stringify(job.dossier),
        results: '[]',
        contents: '[]',
        warnings: '[]',
        steps: '[]',
        targets: sealTargets(this.database.keyring, job.targets),
        traceparent: job.traceparent,
        search: searchText(job),
        idempotency_key: job.idempotency?.key,
        fingerprint: job.idempotency?.fingerprint,
        due_at: 0,
        created_at: now,
        updated_at: now,
      });
      if (!row) return undefined;
      await addFiles(db, job.client, intake.among(job.inputs));
      await holdFiles(db, job.id, job.inputs);
      intake.keep(job.inputs);
      return toJob(row);
    });
    if (added) this.events.changed(added);
    return added;
  }

  async get(id: string): Promise<Job | undefined> {
    const [row] = await this.database.run((db) => selectJob(db, id));
    return row && toJob(row);
  }

  /** The job that was made under an idempotency key, with the version of the template that it has. */
  async withKey(client: string, key: string): Promise<KeyedJob | undefined> {
    const row = await this.database.run((db) =>
      db
        .selectFrom('jobs')
        .selectAll()
        .where('client', '=', client)
        .where('idempotency_key', '=', key)
        .executeTakeFirst(),
    );
    if (!row) return undefined;
    return { job: toJob(row), fingerprint: row.fingerprint, template: await this.definitions.get(row.definition) };
  }

  /** Who owned a job that retention has removed. */
  expired(id: string): Promise<{ client: string } | undefined> {
    return this.database.run((db) =>
      db.selectFrom('expired_jobs').select('client').where('id', '=', id).executeTakeFirst(),
    );
  }

  /** Gives nothing when the job has ended already. */
  async cancel(id: string): Promise<Job | undefined> {
    const job = await this.database.transaction((db) => endJob(db, id, { state: 'cancelled' }));
    if (job) this.events.changed(job);
    return job;
  }

  /** Cancels the open jobs that nobody has touched since `cutoff`. */
  async cancelAbandoned(cutoff: number, error: Failure): Promise<Job[]> {
    const jobs = await this.database.transaction(async (db) => {
      // The update locks them against a client that completes one just now.
      const abandoned = await db
        .updateTable('jobs')
        .set({ updated_at: Date.now() })
        .where('state', '=', 'open')
        .where('updated_at', '<', cutoff)
        .returning('id')
        .execute();
      const ended: (Job | undefined)[] = [];
      for (const { id } of abandoned) ended.push(await endJob(db, id, { state: 'cancelled', error }));
      return ended.filter((job) => job !== undefined);
    });
    for (const job of jobs) this.events.changed(job);
    return jobs;
  }

  /** Cancels and removes the job; notifications that are owed still go out. Gives the files whose bytes are to go too. */
  async remove(id: string): Promise<string[]> {
    const { cancelled, removed, fileIds } = await this.database.transaction(async (db) => {
      const cancelled = await endJob(db, id, { state: 'cancelled' });
      const removed = await db
        .deleteFrom('jobs')
        .where('id', '=', id)
        .returning(['client', 'state', 'revision', 'percent'])
        .executeTakeFirst();
      await forgetDeletedJob(db, this.database.keyring, id);
      return { cancelled, removed, fileIds: await releaseFiles(db, [id]) };
    });
    if (cancelled) this.events.changed(cancelled);
    if (removed) this.events.emit({ type: 'removed', jobId: id, ...removed });
    await this.database.scrub();
    return fileIds;
  }

  countQueued(): Promise<number> {
    return this.#count(['queued']);
  }

  countWaiting(client: string): Promise<number> {
    return this.#count(['open', 'queued'], client);
  }

  /** The size of all the client's files. */
  async storedBytes(client: string): Promise<number> {
    const { bytes } = await this.database.run((db) =>
      db
        .selectFrom('files')
        .select(sql<number>`cast(coalesce(sum(size), 0) as bigint)`.as('bytes'))
        .where('client', '=', client)
        .executeTakeFirstOrThrow(),
    );
    return bytes;
  }

  backlogs(): Promise<Backlog[]> {
    return this.database.run(async (db) => {
      const backlogs: Backlog[] = [];
      for (const priority of ['high', 'normal'] as const) {
        const { depth, oldestId } = await db
          .selectFrom('jobs')
          .select([db.fn.countAll<number>().as('depth'), db.fn.min('id').as('oldestId')])
          .where('state', '=', 'queued')
          .where('priority', '=', priority)
          .executeTakeFirstOrThrow();
        const oldest = await db.selectFrom('jobs').select('updated_at').where('id', '=', oldestId).executeTakeFirst();
        const oldestSeconds = oldest ? Math.max(0, Date.now() - oldest.updated_at) / 1000 : 0;
        backlogs.push({ priority, depth, oldestSeconds });
      }
      return backlogs;
    });
  }

  async newestQueued(limit: number): Promise<string[]> {
    const rows = await this.database.run((db) =>
      db.selectFrom('jobs').select('id').where('state', '=', 'queued').orderBy('id', 'desc').limit(limit).execute(),
    );
    return rows.map((row) => row.id);
  }

  async #count(states: JobState[], client?: string): Promise<number> {
    const { count } = await this.database.run((db) =>
      db
        .selectFrom('jobs')
        .select(db.fn.countAll<number>().as('count'))
        .where('state', 'in', states)
        .$if(client !== undefined, (query) => query.where('client', '=', client!))
        .executeTakeFirstOrThrow(),
    );
    return count;
  }
}
