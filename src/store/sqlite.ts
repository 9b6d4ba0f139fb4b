import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { Kysely, sql, SqliteDialect } from 'kysely';
import Sqlite from 'libsql';
import { systemCode } from '../errors.ts';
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

export async function openSqlite(dataDir: string): Promise<Dialect> {
  await mkdir(dataDir, { recursive: true, mode: 0o700 });
  const database = new Sqlite(join(dataDir, 'docgate.db'));
  for (const pragma of PRAGMAS) database.exec(`PRAGMA ${pragma}`);
  const queries = new Kysely<Tables>({ dialect: new SqliteDialect({ database }) });
  await queries.transaction().execute(migrate<Tables>);
  return {
    queries,
    clock: (offset = 0) => sql.val(Date.now() + offset),
    isOutage: (error) => /^SQLITE_(BUSY|FULL|IOERR|CANTOPEN|READONLY)/.test(systemCode(error) ?? ''),
    close: () => queries.destroy(),
  };
}
