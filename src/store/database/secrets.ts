import { randomBytes } from 'node:crypto';
import type { Database, Queries } from './database.ts';

export const SHARED_SECRETS = ['webhook', 'derived', 'links'] as const;
type SharedName = (typeof SHARED_SECRETS)[number];

/**
 * The others are no secrets. `pair` and `pair-offer` are the identity that the database shares with its file store.
 * `key` is the id of the secret key, and `key-applied` says that what is stored has been encrypted with it.
 */
type Name = SharedName | 'pair' | 'pair-offer' | 'key' | 'key-applied';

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

export async function setSecret(db: Queries, name: Name, value: string): Promise<void> {
  await db
    .insertInto('secrets')
    .values({ name, value })
    .onConflict((conflict) => conflict.column('name').doUpdateSet({ value }))
    .execute();
}

/** Random bytes that are made on first use and then shared by every process on this database. */
export function sharedSecret(database: Database, name: SharedName): Promise<Buffer> {
  const { keyring } = database;
  return database.run(async (db) => {
    await addSecret(db, name, keyring.seal(randomBytes(32).toString('base64')));
    const { value } = await db.selectFrom('secrets').select('value').where('name', '=', name).executeTakeFirstOrThrow();
    return Buffer.from(keyring.open(value, 'The signing secret'), 'base64');
  });
}
