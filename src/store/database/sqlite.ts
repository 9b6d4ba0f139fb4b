import { existsSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { Kysely, sql, SqliteDialect, type SqliteDatabase, type SqliteStatement } from 'kysely';
import Sqlite from 'libsql';
import { DocgateError, systemCode } from '../../errors.ts';
import { migrate } from '../migrations/migrate.ts';
import type { Admit, Dialect } from './database.ts';
import { GroupCommit } from './group-commit.ts';
import { Scrubber } from './scrubber.ts';
import type { Tables } from './tables.ts';

const BUSY_TIMEOUT = 5000;
const PRAGMAS = [
  `busy_timeout = ${BUSY_TIMEOUT}`,
  'journal_mode = WAL',
  'synchronous = FULL',
  'foreign_keys = ON',
  'temp_store = MEMORY',
  // An erased password must not linger in a free page.
  'secure_delete = ON',
];

// Far more than the kinds of statement that a job needs; lists of varying length make the rest.
const STATEMENTS_KEPT = 500;

const DELETES_CLIENT_DATA = /^delete from "(jobs|deliveries|files|collections|templates|definitions|clients)"/;

/** Preparing a statement costs more than running it, and Kysely prepares each anew. */
function withPreparedStatements(database: Sqlite.Database, onDeleted: () => void): SqliteDatabase {
  const prepared = new Map<string, SqliteStatement>();
  return {
    close: () => database.close(),
    prepare(text: string): SqliteStatement {
      if (prepared.size >= STATEMENTS_KEPT) prepared.clear();
      const known = prepared.get(text);
      if (known) return known;
      const statement: SqliteStatement = database.prepare(text);
      const forgetOnError = <T>(work: () => T): T => {
        try {
          return work();
        } catch (error) {
          // The driver does not reset a statement that has failed.
          prepared.delete(text);
          throw error;
        }
      };
      const deletes = DELETES_CLIENT_DATA.test(text);
      const kept: SqliteStatement = {
        reader: statement.reader,
        all(values): unknown[] {
          const rows = forgetOnError(() => statement.all(values));
          if (deletes && rows.length > 0) onDeleted();
          return rows;
        },
        run(values): ReturnType<SqliteStatement['run']> {
          const outcome = forgetOnError(() => statement.run(values));
          if (deletes && outcome.changes > 0) onDeleted();
          return outcome;
        },
        iterate: (values) => statement.iterate(values),
      };
      prepared.set(text, kept);
      return kept;
    },
  };
}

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

export async function openSqlite(dataDir: string, admit: Admit): Promise<Dialect> {
  const path = join(dataDir, 'docgate.db');
  if (!existsSync(path)) {
    await admit(undefined).catch((error: unknown) => {
      // Another process may have made it meanwhile.
      if (!existsSync(path)) throw error;
    });
  }
  await mkdir(dataDir, { recursive: true, mode: 0o700 });
  const database = new Sqlite(path);
  for (const pragma of PRAGMAS) database.exec(`PRAGMA ${pragma}`);
  const prepared = withPreparedStatements(database, () => scrubber.noteDeletion());
  const queries = new Kysely<Tables>({ dialect: new SqliteDialect({ database: prepared }) });
  const scrubber: Scrubber = new Scrubber(queries, BUSY_TIMEOUT);
  await queries.transaction().execute(async (transaction) => {
    await migrate<Tables>(transaction, 'sqlite');
    await admit(transaction);
  });
  const commits = new GroupCommit(queries);
  return {
    queries,
    transaction: (work) => commits.transaction(work),
    locksRows: false,
    clock: (offset = 0) => sql<number>`(cast(round(unixepoch('subsec') * 1000) as integer) + ${Math.round(offset)})`,
    isOutage: (error) => /^SQLITE_(BUSY|FULL|IOERR|CANTOPEN|READONLY)/.test(systemCode(error) ?? ''),
    scrub: () => scrubber.scrub(),
    close: async (): Promise<void> => {
      await scrubber.close();
      await queries.destroy();
    },
  };
}
