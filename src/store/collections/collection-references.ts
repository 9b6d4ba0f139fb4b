import { sql } from 'kysely';
import { DocgateError } from '../../errors.ts';
import type { Database, Queries } from '../database/database.ts';
import { inBatches } from '../files/file-records.ts';

const REFERENCES_LOCK = 0x646f6368;

/** Two new references can close a cycle that neither sees alone, so transactions that add any take turns. */
export async function lockReferences(database: Database, db: Queries): Promise<void> {
  if (database.locksRows) await sql`select pg_advisory_xact_lock(${REFERENCES_LOCK})`.execute(db);
}

async function leadsTo(db: Queries, start: string, goal: string): Promise<boolean> {
  const { rows } = await sql`
    with recursive reached(id) as (
      select id from collections where id = ${start}
      union select to_id from collection_references join reached on from_id = reached.id
    )
    select id from reached where id = ${goal}`.execute(db);
  return rows.length > 0;
}

/** Call it under `lockReferences`. */
export async function addReferences(db: Queries, from: string, targets: string[]): Promise<void> {
  for (const target of targets) {
    if (!(await db.selectFrom('collections').select('id').where('id', '=', target).executeTakeFirst())) {
      throw new DocgateError('NOT_FOUND', `There is no collection ${target}. It may have been deleted.`);
    }
    if (await leadsTo(db, target, from)) {
      throw new DocgateError(
        'CONFLICT',
        `A reference to the collection ${target} would make a cycle: that one leads back to ${from}. Remove one of the references.`,
      );
    }
    await db.insertInto('collection_references').values({ from_id: from, to_id: target }).execute();
  }
}

export async function removeReferences(db: Queries, from: string, targets: string[]): Promise<void> {
  for (const batch of inBatches(targets)) {
    await db.deleteFrom('collection_references').where('from_id', '=', from).where('to_id', 'in', batch).execute();
  }
}

/** The collections that refer to this one. */
export function referrersOf(db: Queries, id: string): Promise<{ id: string; client: string }[]> {
  return db
    .selectFrom('collection_references')
    .innerJoin('collections', 'collections.id', 'from_id')
    .select(['collections.id', 'client'])
    .where('to_id', '=', id)
    .orderBy('collections.id')
    .execute();
}
