import type { Kysely } from 'kysely';
import { DocgateError } from '../../errors.ts';
import * as jobs from './001-jobs.ts';
import * as clients from './002-clients.ts';
import * as templates from './003-templates.ts';
import * as workers from './004-workers.ts';
import * as collections from './005-collections.ts';
import * as idOrder from './006-id-order.ts';
import * as turns from './007-turns.ts';
import * as queueDoors from './008-queue-doors.ts';
import * as layouts from './009-layouts.ts';
import * as clientSubjects from './010-client-subjects.ts';
import * as tracesAndReplies from './011-traces-and-replies.ts';
import * as secretKey from './012-secret-key.ts';
import { key } from './columns.ts';

type Product = 'sqlite' | 'postgres';

/** A migration's place here is its number. Released ones are never changed. */
const MIGRATIONS: { up(db: Kysely<unknown>, product: Product): Promise<void> }[] = [
  jobs,
  clients,
  templates,
  workers,
  collections,
  idOrder,
  turns,
  queueDoors,
  layouts,
  clientSubjects,
  tracesAndReplies,
  secretKey,
];

interface Versions {
  migrations: { version: number };
}

/** Brings the database to today's format. The caller provides the transaction, so a crash leaves the old format whole. */
export async function migrate<Schema>(transaction: Kysely<Schema>, product: Product): Promise<void> {
  const db = transaction as unknown as Kysely<Versions>;
  await db.schema.createTable('migrations').ifNotExists().addColumn('version', 'integer', key).execute();
  const latest = await db.selectFrom('migrations').select('version').orderBy('version', 'desc').executeTakeFirst();
  const applied = latest?.version ?? 0;
  if (applied > MIGRATIONS.length) {
    throw new DocgateError(
      'CONFLICT',
      `The database has format ${applied}, but this docgate knows formats up to ${MIGRATIONS.length}. Run the newer docgate that wrote it, or restore a backup.`,
    );
  }
  for (const [index, migration] of MIGRATIONS.entries()) {
    if (index < applied) continue;
    await migration.up(transaction as Kysely<unknown>, product);
    await db
      .insertInto('migrations')
      .values({ version: index + 1 })
      .execute();
  }
}
