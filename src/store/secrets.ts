import { randomBytes } from 'node:crypto';
import type { Database } from './database.ts';

/** Random bytes that are made on first use and then shared by every process on this database. */
export function sharedSecret(database: Database, name: 'webhook' | 'derived' | 'links'): Promise<Buffer> {
  return database.run(async (db) => {
    await db
      .insertInto('secrets')
      .values({ name, value: randomBytes(32).toString('base64') })
      .onConflict((conflict) => conflict.doNothing())
      .execute();
    const { value } = await db.selectFrom('secrets').select('value').where('name', '=', name).executeTakeFirstOrThrow();
    return Buffer.from(value, 'base64');
  });
}
