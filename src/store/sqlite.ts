import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { Kysely, sql, SqliteDialect } from 'kysely';
import Sqlite from 'libsql';
import { DocgateError, systemCode } from '../errors.ts';
import type { Dialect } from './database.ts';
import { migrate } from './migrations/migrate.ts';
import type { Tables } from './tables.ts';

const PRAGMAS = [
  'busy_timeout = 5000',
  'journal_mode = WAL',
  'synchronous = FULL',
  'foreign_keys = ON',
  // An erased password must not linger in a free page.
  'secure_delete = ON',
];

/** Keeps other gateways out of the data directory until it is released, or this process ends in whatever way. */
export async function lockDataDir(dataDir: string): Promise<() => void> {
  await mkdir(dataDir, { recursive: true, mode: 0o700 });
  // SQLite takes a lock of the operating system, which Node itself cannot.
  const lock = new Sqlite(join(dataDir, 'serve.lock'));
  try {
    lock.exec('PRAGMA busy_timeout = 500; PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE');
  } catch (error) {
    if (systemCode(error) !== 'SQLITE_BUSY') throw error;
    throw new DocgateError(
      'CONFLICT',
      `Another docgate is already serving from ${dataDir}. Stop it, or set DOCGATE_DATA_DIR; several gateways need PostgreSQL (DOCGATE_DATABASE_URL).`,
    );
  }
  return () => void lock.close();
}

export async function openSqlite(dataDir: string): Promise<Dialect> {
  await mkdir(dataDir, { recursive: true, mode: 0o700 });
  const database = new Sqlite(join(dataDir, 'docgate.db'));
  for (const pragma of PRAGMAS) database.exec(`PRAGMA ${pragma}`);
  const queries = new Kysely<Tables>({ dialect: new SqliteDialect({ database }) });
  await queries.transaction().execute(migrate<Tables>);
  return {
    queries,
    locksRows: false,
    clock: (offset = 0) => sql.val(Date.now() + offset),
    isOutage: (error) => /^SQLITE_(BUSY|FULL|IOERR|CANTOPEN|READONLY)/.test(systemCode(error) ?? ''),
    close: () => queries.destroy(),
  };
}
