import type { Database } from '../database/database.ts';
import { inBatches } from '../files/file-records.ts';
import type { StoredFile } from '../jobs/job.ts';

const MOST_JOBS = 50;
const BATCH = 100;
const UUID = /[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}/g;

/** The fingerprints of the layouts on which marks were made. They outlive a collection, as its exports do. */
export class LayoutStore {
  #unusedLastTime = new Set<string>();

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

  /**
   * Removes those that no collection and no export names. Only at the second look, since an export may be on its way
   * from a collection that has just been deleted.
   */
  async removeUnused(): Promise<void> {
    const layouts = await this.database.run((db) => db.selectFrom('layouts').select('id').execute());
    const unused = new Set(layouts.map(({ id }) => id));
    await this.#strikeNamed(unused, 'collections', 'bindings');
    await this.#strikeNamed(unused, 'jobs', 'dossier');
    const due = [...unused].filter((id) => this.#unusedLastTime.has(id));
    this.#unusedLastTime = unused;
    for (const ids of inBatches(due)) {
      await this.database.write((db) => db.deleteFrom('layouts').where('id', 'in', ids).execute());
    }
  }

  async #strikeNamed(ids: Set<string>, table: 'collections' | 'jobs', column: 'bindings' | 'dossier'): Promise<void> {
    let after: string | undefined = '';
    while (after !== undefined && ids.size > 0) {
      const from: string = after;
      const rows = await this.database.run((db) =>
        db
          .selectFrom(table)
          .select(['id', `${column} as text`])
          .where('id', '>', from)
          .where(column, 'is not', null)
          .orderBy('id')
          .limit(BATCH)
          .execute(),
      );
      for (const { text } of rows) for (const id of text?.match(UUID) ?? []) ids.delete(id);
      after = rows.at(BATCH - 1)?.id;
    }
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
