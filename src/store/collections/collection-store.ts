import { DocgateError } from '../../errors.ts';
import type { Database } from '../database/database.ts';
import type { CollectionRow } from '../database/tables.ts';
import { addFiles, holdFiles, releaseFiles, releaseSomeFiles } from '../files/file-records.ts';
import type { Intake } from '../files/intake.ts';
import type { StoredFile } from '../jobs/job.ts';
import type { Binding, Collection, CollectionSummary } from './collection.ts';
import { addReferences, lockReferences, referrersOf, removeReferences } from './collection-references.ts';
import { toCollection, toRow, toSummary } from './collection-rows.ts';

export interface Difference {
  added: string[];
  removed: string[];
}

/** How what a collection holds differs from the version before. */
export interface Holdings {
  files: Difference;
  references: Difference;
  /** Those of the added files that came with this request. */
  uploads: StoredFile[];
  intake: Intake;
  bindings: Binding[];
}

export interface CollectionFilter {
  client?: string;
  typeId?: string;
  state?: string;
  after?: { createdAt: number; id: string };
  limit: number;
}

/** Clients choose the ids of collections, so one could equal a job's. */
function holderOf(id: string): string {
  return `collection:${id}`;
}

/** Whatever changes a collection gives the ids of the files that went with the change, whose bytes are to be removed. */
export class CollectionStore {
  // Beside the collections, since clients and rules are given those whole.
  readonly #bindings = new WeakMap<Collection, string | null>();

  constructor(private readonly database: Database) {}

  async get(id: string): Promise<Collection | undefined> {
    const row = await this.database.run((db) =>
      db.selectFrom('collections').selectAll().where('id', '=', id).executeTakeFirst(),
    );
    if (!row) return undefined;
    const collection = toCollection(row, this.database.keyring);
    this.#bindings.set(collection, row.bindings);
    return collection;
  }

  /** Of the very version that `get` gave. Nothing for one that release 0.1.0 stored. */
  bindingsOf(collection: Collection): Binding[] | undefined {
    const stored = this.#bindings.get(collection);
    return stored ? (JSON.parse(stored) as Binding[]) : undefined;
  }

  ownerOf(id: string): Promise<{ client: string } | undefined> {
    return this.database.run((db) =>
      db.selectFrom('collections').select('client').where('id', '=', id).executeTakeFirst(),
    );
  }

  /** Newest first. An id that a client chose says nothing of the age. */
  async list({ client, typeId, state, after, limit }: CollectionFilter): Promise<CollectionSummary[]> {
    const rows = await this.database.run((db) => {
      let query = db
        .selectFrom('collections')
        .select([
          'id',
          'client',
          'type_id',
          'state',
          'version',
          'element_count',
          'created_at',
          'updated_at',
          'metadata',
        ]);
      if (client !== undefined) query = query.where('client', '=', client);
      if (typeId !== undefined) query = query.where('type_id', '=', typeId);
      if (state !== undefined) query = query.where('state', '=', state);
      if (after)
        query = query.where((eb) => eb(eb.refTuple('created_at', 'id'), '<', eb.tuple(after.createdAt, after.id)));
      return query.orderBy('created_at', 'desc').orderBy('id', 'desc').limit(limit).execute();
    });
    return rows.map(toSummary);
  }

  /** Version 1 makes the collection. Any other follows the one before, and gives nothing if that is not the present one. */
  async save(collection: Collection, holdings: Holdings): Promise<string[] | undefined> {
    const { files, references, uploads, intake, bindings } = holdings;
    const row = toRow(collection, bindings, this.database.keyring);
    return this.database.transaction(async (db) => {
      if (references.added.length > 0) await lockReferences(this.database, db);
      const { id, ...columns } = row;
      if (row.version === 1) {
        const insert = db
          .insertInto('collections')
          .values(row)
          .onConflict((conflict) => conflict.doNothing());
        if (!(await insert.returning('id').executeTakeFirst())) {
          throw new DocgateError('CONFLICT', `The id ${id} cannot be used. Choose another, or leave it out.`);
        }
      } else {
        const update = db
          .updateTable('collections')
          .set(columns)
          .where('id', '=', id)
          .where('version', '=', row.version - 1)
          // It may have been deleted, and made anew under the same id.
          .where('created_at', '=', row.created_at);
        if (!(await update.returning('id').executeTakeFirst())) return undefined;
      }
      await removeReferences(db, id, references.removed);
      await addReferences(db, id, references.added);
      await addFiles(db, row.client, uploads);
      const held = files.added.map((fileId) => ({ fileId }));
      await holdFiles(db, holderOf(id), held, 'A file has just been deleted. Upload it again.');
      const gone = await releaseSomeFiles(db, holderOf(id), files.removed);
      intake.keep(uploads);
      return gone;
    });
  }

  /** `check` sees the collection, locked, and those that refer to it. It throws to keep it. Gives nothing if there is none. */
  remove(
    id: string,
    check: (found: Pick<CollectionRow, 'client' | 'version'>, referrers: { id: string; client: string }[]) => void,
  ): Promise<string[] | undefined> {
    return this.database.transaction(async (db) => {
      await lockReferences(this.database, db);
      const query = db.selectFrom('collections').select(['client', 'version']).where('id', '=', id);
      const found = await (this.database.locksRows ? query.forUpdate() : query).executeTakeFirst();
      if (!found) return undefined;
      check(found, await referrersOf(db, id));
      await db.deleteFrom('collection_references').where('from_id', '=', id).execute();
      await db.deleteFrom('collections').where('id', '=', id).execute();
      return releaseFiles(db, [holderOf(id)]);
    });
  }
}
