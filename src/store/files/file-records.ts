import type { DeleteQueryBuilder } from 'kysely';
import { DocgateError, systemCode } from '../../errors.ts';
import type { Database, Queries } from '../database/database.ts';
import { statement } from '../database/statement.ts';
import type { FileRow, Tables } from '../database/tables.ts';
import type { StoredFile } from '../jobs/job.ts';
import type { Intake } from './intake.ts';

const IDS_A_QUERY = 5000;

export interface OwnedFile extends StoredFile {
  client: string;
}

/** Keeps a statement's bound values below what either database takes. */
export function inBatches<T>(items: readonly T[], size: number = 500): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size));
}

function breaksForeignKey(error: unknown): boolean {
  return ['SQLITE_CONSTRAINT_FOREIGNKEY', '23503'].includes(systemCode(error) ?? '');
}

const insertFiles = statement((db, rows: FileRow[]) => db.insertInto('files').values(rows));

const insertUses = statement((db, rows: Tables['file_uses'][]) =>
  db
    .insertInto('file_uses')
    .values(rows)
    .onConflict((conflict) => conflict.doNothing()),
);

export async function addFiles(
  db: Queries,
  client: string,
  files: StoredFile[],
  standalone: boolean = false,
): Promise<void> {
  const shared = { client, standalone: Number(standalone), created_at: Date.now() };
  for (const batch of inBatches(files)) {
    const rows = batch.map(({ fileId, name, mediaType, size, sha256 }) => {
      return { ...shared, id: fileId, name, media_type: mediaType, size, sha256 };
    });
    await insertFiles(db, rows);
  }
}

/** Keeps the files from being removed for as long as the holder has them. */
export async function holdFiles(
  db: Queries,
  holder: string,
  files: { fileId: string }[],
  ifDeleted: string = 'An input file has been deleted. Upload it again, for a new job.',
): Promise<void> {
  try {
    for (const batch of inBatches(files)) {
      await insertUses(
        db,
        batch.map((file) => ({ file_id: file.fileId, holder })),
      );
    }
  } catch (error) {
    if (!breaksForeignKey(error)) throw error;
    throw new DocgateError('CONFLICT', ifDeleted, { cause: error });
  }
}

export function deleteUnused(db: Queries): DeleteQueryBuilder<Tables, 'files', { id: string }> {
  return db
    .deleteFrom('files')
    .where((eb) => eb.not(eb.exists(eb.selectFrom('file_uses').select('holder').whereRef('file_id', '=', 'files.id'))))
    .returning('id');
}

/** Lets go of the holders' files. Gives the ids of those that went with them, whose bytes are now to be removed. */
export async function releaseFiles(db: Queries, holders: string[]): Promise<string[]> {
  const uses = await db.deleteFrom('file_uses').where('holder', 'in', holders).returning('file_id').execute();
  return deleteReleased(
    db,
    uses.map((use) => use.file_id),
  );
}

/** As `releaseFiles`, for a holder that keeps its other files. */
export async function releaseSomeFiles(db: Queries, holder: string, fileIds: string[]): Promise<string[]> {
  for (const batch of inBatches(fileIds)) {
    await db.deleteFrom('file_uses').where('holder', '=', holder).where('file_id', 'in', batch).execute();
  }
  return deleteReleased(db, fileIds);
}

async function deleteReleased(db: Queries, fileIds: string[]): Promise<string[]> {
  const removed: string[] = [];
  for (const batch of inBatches(fileIds)) {
    const rows = await deleteUnused(db).where('id', 'in', batch).where('standalone', '=', 0).execute();
    removed.push(...rows.map((row) => row.id));
  }
  return removed;
}

/** Those of the ids that have a record. */
export async function knownFiles(db: Queries, ids: string[]): Promise<Set<string>> {
  const rows = await db.selectFrom('files').select('id').where('id', 'in', ids).execute();
  return new Set(rows.map((row) => row.id));
}

/** What the database knows about files. Their bytes are in the `FileStore`. */
export class FileRecords {
  constructor(private readonly database: Database) {}

  addStandalone(client: string, file: StoredFile, intake: Intake): Promise<void> {
    return this.database.transaction(async (db) => {
      await addFiles(db, client, [file], true);
      intake.keep([file]);
    });
  }

  get(id: string): Promise<OwnedFile | undefined> {
    return this.database.run((db) =>
      db
        .selectFrom('files')
        .select(['id as fileId', 'name', 'media_type as mediaType', 'size', 'sha256', 'client'])
        .where('id', '=', id)
        .executeTakeFirst(),
    );
  }

  /** Jobs that have ended give the file up; any other holder makes this a conflict. */
  remove(id: string): Promise<void> {
    return this.database.transaction(async (db) => {
      // The update locks them, so that none is retried in between.
      const ended = await db
        .updateTable('jobs')
        .set((job) => ({ revision: job.ref('revision') }))
        .where('id', 'in', db.selectFrom('file_uses').select('holder').where('file_id', '=', id))
        .where('finished_at', 'is not', null)
        .returning('id')
        .execute();
      for (const holders of inBatches(ended.map((job) => job.id))) {
        await db.deleteFrom('file_uses').where('file_id', '=', id).where('holder', 'in', holders).execute();
      }
      try {
        await db.deleteFrom('files').where('id', '=', id).execute();
      } catch (error) {
        if (!breaksForeignKey(error)) throw error;
        throw new DocgateError(
          'CONFLICT',
          `The file ${id} is in use. Wait for its job to end or cancel that job, or take the file out of its collection.`,
        );
      }
    });
  }

  known(ids: string[]): Promise<Set<string>> {
    return this.database.run((db) => knownFiles(db, ids));
  }

  async *ids(): AsyncIterable<string> {
    for (let after = ''; ;) {
      const rows = await this.database.run((db) =>
        db.selectFrom('files').select('id').where('id', '>', after).orderBy('id').limit(IDS_A_QUERY).execute(),
      );
      for (const { id } of rows) yield (after = id);
      if (rows.length < IDS_A_QUERY) return;
    }
  }
}
