import type { Database } from './database.ts';
import { deleteUnused, releaseFiles, type FileRecords } from './file-records.ts';
import type { FileStore } from './files/file-store.ts';

// Small enough that a request never waits long behind one transaction.
const BATCH = 200;
// How long the result route still says "expired" rather than "unknown".
const REMEMBER_EXPIRED = 30 * 86_400_000;

/** Removes what is old. Records go before bytes, so a crash in between leaves an orphan and never a broken job. */
export class Retention {
  constructor(
    private readonly database: Database,
    private readonly records: FileRecords,
    private readonly files: FileStore,
  ) {}

  /** Removes jobs that ended and unused uploads that came before `cutoff`. A job waits until its client has been told. */
  async removeOlderThan(cutoff: number): Promise<void> {
    while ((await this.#removeJobs(cutoff)) === BATCH);
    const uploads = await this.database.transaction(async (db) => {
      await db
        .deleteFrom('expired_jobs')
        .where('expired_at', '<', Date.now() - REMEMBER_EXPIRED)
        .execute();
      await db
        .deleteFrom('deliveries')
        .where('state', 'in', ['delivered', 'failed'])
        .where('due_at', '<', cutoff)
        .where((eb) => eb.not(eb.exists(eb.selectFrom('jobs').select('jobs.id').whereRef('jobs.id', '=', 'job_id'))))
        .execute();
      return deleteUnused(db).where('created_at', '<', cutoff).execute();
    });
    for (const { id } of uploads) await this.files.remove(id);
  }

  /** Removes bytes that no record names: what a killed process had written but not committed. */
  async removeOrphans(cutoff: number): Promise<void> {
    for await (const ids of this.files.list(cutoff)) {
      const known = await this.records.known(ids);
      for (const id of ids) if (!known.has(id)) await this.files.remove(id);
    }
  }

  async #removeJobs(cutoff: number): Promise<number> {
    const { count, fileIds } = await this.database.transaction(async (db) => {
      const old = db
        .selectFrom('jobs')
        .select('id')
        .where('finished_at', '<', cutoff)
        .where((eb) =>
          eb.not(
            eb.exists(
              eb
                .selectFrom('deliveries')
                .select('job_id')
                .whereRef('job_id', '=', 'jobs.id')
                .where('deliveries.state', '=', 'pending'),
            ),
          ),
        )
        .limit(BATCH);
      const jobs = await db
        .deleteFrom('jobs')
        .where('id', 'in', old)
        .where('finished_at', '<', cutoff)
        .returning(['id', 'client'])
        .execute();
      if (jobs.length === 0) return { count: 0, fileIds: [] };
      const ids = jobs.map((job) => job.id);
      await db
        .insertInto('expired_jobs')
        .values(jobs.map((job) => ({ ...job, expired_at: Date.now() })))
        .execute();
      await db.deleteFrom('deliveries').where('job_id', 'in', ids).where('state', '!=', 'pending').execute();
      return { count: jobs.length, fileIds: await releaseFiles(db, ids) };
    });
    for (const id of fileIds) await this.files.remove(id);
    return count;
  }
}
