import type { Logger } from '../logging.ts';
import type { Database } from './database/database.ts';
import { deleteUnused, inBatches, releaseFiles } from './files/file-records.ts';
import type { FileStore } from './files/file-store.ts';
import { isImplausible, type Inventory } from './files/inventory.ts';
import type { Pairing } from './files/pairing.ts';

// Small enough that a request never waits long behind one transaction.
const BATCH = 200;
// How long the result route still says "expired" rather than "unknown".
const REMEMBER_EXPIRED = 30 * 86_400_000;

/** Hears of each job or upload as soon as its record is gone. */
type OnRemoved = (removed: { owner: string } & ({ jobId: string; traceparent?: string } | { fileId: string })) => void;

/** Removes what is old. Records go before bytes, so a crash in between leaves an orphan and never a broken job. */
export class Retention {
  constructor(
    private readonly database: Database,
    private readonly inventory: Inventory,
    private readonly files: FileStore,
    private readonly pairing: Pairing,
    private readonly log: Logger,
  ) {}

  /** Removes jobs that ended and unused uploads that came before `cutoff`. A job waits until its client has been told. */
  async removeOlderThan(cutoff: number, onRemoved?: OnRemoved): Promise<void> {
    await this.pairing.check();
    while ((await this.#removeJobs(cutoff, onRemoved)) === BATCH);
    const uploads = await this.database.transaction(async (db) => {
      await db
        .deleteFrom('expired_jobs')
        .where('expired_at', '<', Date.now() - REMEMBER_EXPIRED)
        .execute();
      await db
        .deleteFrom('deliveries')
        .where('state', 'in', ['delivered', 'failed'])
        .where((eb) => eb.not(eb.exists(eb.selectFrom('jobs').select('jobs.id').whereRef('jobs.id', '=', 'job_id'))))
        .execute();
      return deleteUnused(db).where('created_at', '<', cutoff).returning('client').execute();
    });
    for (const { id, client } of uploads) onRemoved?.({ fileId: id, owner: client });
    await this.#removeFiles(
      uploads.map(({ id }) => id),
      'unused uploads removed',
    );
  }

  /**
   * Removes bytes that no record names: what a killed process had written but not committed. Gives their number.
   * Where there are too many for that, it is the records that are missing, and nothing is removed.
   */
  async removeOrphans(cutoff: number, { howeverMany = false }: { howeverMany?: boolean } = {}): Promise<number> {
    const { orphans } = await this.inventory.survey(cutoff);
    if (orphans.length === 0) return 0;
    // The young ones count too, or what a restore has forgotten would go a little at a time as it comes of age.
    const all = await this.inventory.survey();
    await this.pairing.checkBoth();
    if (isImplausible(all) && !howeverMany) {
      const remedy =
        'Is the database older than the files? Restore a newer one, or run "docgate doctor --remove-orphans".';
      this.log.error({ orphans: all.orphans.length, files: all.files, remedy }, 'orphan sweep stopped');
      return 0;
    }
    await this.#removeFiles(orphans, 'orphans removed');
    return orphans.length;
  }

  async #removeFiles(ids: string[], message: string): Promise<void> {
    for (const batch of inBatches(ids, BATCH)) {
      const fileIds: string[] = [];
      try {
        for (const id of batch) {
          await this.files.remove(id);
          fileIds.push(id);
        }
      } finally {
        if (fileIds.length > 0) this.log.info({ count: fileIds.length, fileIds }, message);
      }
    }
  }

  async #removeJobs(cutoff: number, onRemoved?: OnRemoved): Promise<number> {
    const { jobs, fileIds } = await this.database.transaction(async (db) => {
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
        .returning(['id', 'client', 'traceparent'])
        .execute();
      if (jobs.length === 0) return { jobs, fileIds: [] };
      const ids = jobs.map((job) => job.id);
      await db
        .insertInto('expired_jobs')
        .values(jobs.map(({ id, client }) => ({ id, client, expired_at: Date.now() })))
        .execute();
      await db.deleteFrom('deliveries').where('job_id', 'in', ids).where('state', '!=', 'pending').execute();
      return { jobs, fileIds: await releaseFiles(db, ids) };
    });
    for (const job of jobs)
      onRemoved?.({ jobId: job.id, owner: job.client, traceparent: job.traceparent ?? undefined });
    const jobIds = jobs.map((job) => job.id);
    if (jobIds.length > 0) this.log.info({ count: jobIds.length, jobIds }, 'expired jobs removed');
    await this.#removeFiles(fileIds, 'files of expired jobs removed');
    return jobIds.length;
  }
}
