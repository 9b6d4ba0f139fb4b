import type { Database } from '../database/database.ts';
import type { StoredFile } from '../jobs/job.ts';

const MOST_JOBS = 50;

/** The fingerprints of the layouts on which marks were made. They outlive a collection, as its exports do. */
export class LayoutStore {
  constructor(private readonly database: Database) {}

  async fingerprint(id: string): Promise<string | undefined> {
    const row = await this.database.run((db) =>
      db.selectFrom('layouts').select('fingerprint').where('id', '=', id).executeTakeFirst(),
    );
    return row?.fingerprint;
  }

  /** The first to measure a layout decides what it is. Answers with the fingerprint that holds. */
  async record(id: string, fingerprint: string): Promise<string> {
    await this.database.transaction((db) =>
      db
        .insertInto('layouts')
        .values({ id, fingerprint })
        .onConflict((conflict) => conflict.doNothing())
        .execute(),
    );
    return (await this.fingerprint(id)) ?? fingerprint;
  }

  /** The ids of the client's jobs that succeeded with such a file since a time, newest first. Exports are left out. */
  async jobsWith(client: string, { sha256, name }: StoredFile, since: number): Promise<string[]> {
    const rows = await this.database.run((db) =>
      db
        .selectFrom('files')
        .innerJoin('file_uses', 'file_uses.file_id', 'files.id')
        .innerJoin('jobs', 'jobs.id', 'file_uses.holder')
        .select('jobs.id')
        .where('files.sha256', '=', sha256)
        .where('files.name', '=', name)
        .where('jobs.client', '=', client)
        .where('jobs.state', '=', 'succeeded')
        .where('jobs.dossier', 'is', null)
        .where('jobs.finished_at', '>', since)
        .orderBy('jobs.finished_at', 'desc')
        .limit(MOST_JOBS)
        .execute(),
    );
    return rows.map(({ id }) => id);
  }
}
