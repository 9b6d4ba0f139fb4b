import { randomBytes } from 'node:crypto';
import type { Database, Queries } from './database.ts';

/** `pair` and `pair-offer` are the identity that the database shares with its file store. */
type Name = 'webhook' | 'derived' | 'links' | 'pair' | 'pair-offer';

export async function readSecret(db: Queries, name: Name): Promise<string | undefined> {
  return (await db.selectFrom('secrets').select('value').where('name', '=', name).executeTakeFirst())?.value;
}

/** False when there is one of that name already, which stays. */
export async function addSecret(db: Queries, name: Name, value: string): Promise<boolean> {
  const added = await db
    .insertInto('secrets')
    .values({ name, value })
    .onConflict((conflict) => conflict.doNothing())
    .returning('name')
    .execute();
  return added.length > 0;
}

/** Random bytes that are made on first use and then shared by every process on this database. */
export function sharedSecret(database: Database, name: 'webhook' | 'derived' | 'links'): Promise<Buffer> {
  return database.run(async (db) => {
    await addSecret(db, name, randomBytes(32).toString('base64'));
    const { value } = await db.selectFrom('secrets').select('value').where('name', '=', name).executeTakeFirstOrThrow();
    return Buffer.from(value, 'base64');
  });
}
