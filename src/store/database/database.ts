import { sql, type Expression, type Kysely } from 'kysely';
import { DocgateError, UnavailableError } from '../../errors.ts';
import type { Keyring } from '../keys/keyring.ts';
import type { Tables } from './tables.ts';

export type Queries = Kysely<Tables>;

/**
 * Throws if a database is not to be used. It runs inside the migration, so that a refused database stays as it was.
 * It gets nothing for one that has yet to be made.
 */
export type Admit = (db: Queries | undefined) => Promise<void>;

/** The little in which the databases differ. */
export interface Dialect {
  queries: Queries;
  transaction<T>(work: (queries: Queries) => Promise<T>): Promise<T>;
  /** False where writers simply take turns. */
  locksRows: boolean;
  /** The clock that leases are measured on, which every process must share. */
  clock(offset?: number): Expression<number>;
  /** Whether an error means that the database is away or full, rather than that the statement was wrong. */
  isOutage(error: unknown): boolean;
  /** Clears what has been deleted out of the database's own files. Unset where only its operator can. */
  scrub?(): Promise<void>;
  close(): Promise<void>;
}

/** Runs queries, and turns an outage into an error that tells the client to come back. */
export class Database {
  constructor(
    private readonly dialect: Dialect,
    readonly keyring: Keyring,
  ) {}

  get locksRows(): boolean {
    return this.dialect.locksRows;
  }

  clock(offset?: number): Expression<number> {
    return this.dialect.clock(offset);
  }

  async run<T>(work: (queries: Queries) => Promise<T>): Promise<T> {
    try {
      return await work(this.dialect.queries);
    } catch (error) {
      if (error instanceof DocgateError || !this.dialect.isOutage(error)) throw error;
      throw new UnavailableError('The database is unreachable or full. Try again shortly.', { cause: error });
    }
  }

  transaction<T>(work: (queries: Queries) => Promise<T>): Promise<T> {
    return this.run(() => this.dialect.transaction(work));
  }

  /** For a single statement that writes. It needs no transaction, but SQLite commits those in groups. */
  write<T>(work: (queries: Queries) => Promise<T>): Promise<T> {
    return this.locksRows ? this.run(work) : this.transaction(work);
  }

  async scrub(): Promise<void> {
    await this.dialect.scrub?.();
  }

  async ping(): Promise<void> {
    await this.run((db) => sql`select 1`.execute(db));
  }

  close(): Promise<void> {
    return this.dialect.close();
  }
}
