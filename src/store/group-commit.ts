import { sql } from 'kysely';
import type { Queries } from './database.ts';

interface Waiting {
  work: (queries: Queries) => Promise<unknown>;
  resolve: (value: unknown) => void;
  reject: (error: unknown) => void;
}

const BEGIN = sql`begin immediate`;
const COMMIT = sql`commit`;
const ROLLBACK = sql`rollback`;
const SAVEPOINT = sql`savepoint one`;
const UNDO = sql`rollback to one`;
const RELEASE = sql`release one`;

/**
 * Commits all transactions of one turn of the event loop together, since SQLite blocks that loop for each sync to disk.
 * Each still fails alone, and none is answered before the commit.
 */
export class GroupCommit {
  #waiting: Waiting[] = [];

  constructor(private readonly queries: Queries) {}

  transaction<T>(work: (queries: Queries) => Promise<T>): Promise<T> {
    if (this.#waiting.length === 0) setImmediate(() => void this.#commit());
    return new Promise((resolve, reject) =>
      this.#waiting.push({ work, resolve: resolve as Waiting['resolve'], reject }),
    );
  }

  async #commit(): Promise<void> {
    const group = this.#waiting.splice(0);
    try {
      const answers = await inTransaction(this.queries, async (db) => {
        const answers: (() => void)[] = [];
        for (const waiting of group) answers.push(await (group.length === 1 ? alone(db, waiting) : apart(db, waiting)));
        return answers;
      });
      for (const answer of answers) answer();
    } catch (error) {
      for (const { reject } of group) reject(error);
    }
  }
}

/** Not Kysely's own: on a full disk SQLite has rolled back already, and the failing rollback would hide why. */
function inTransaction<T>(queries: Queries, work: (db: Queries) => Promise<T>): Promise<T> {
  return queries.connection().execute(async (db) => {
    await BEGIN.execute(db);
    try {
      const value = await work(db);
      await COMMIT.execute(db);
      return value;
    } catch (error) {
      await ROLLBACK.execute(db).catch(() => undefined);
      throw error;
    }
  });
}

async function alone(db: Queries, { work, resolve }: Waiting): Promise<() => void> {
  const value = await work(db);
  return () => resolve(value);
}

async function apart(db: Queries, waiting: Waiting): Promise<() => void> {
  await SAVEPOINT.execute(db);
  const answer = await alone(db, waiting).catch(async (error: unknown) => {
    // A full disk ends the whole transaction, and is then the reason for all.
    await UNDO.execute(db).catch(() => {
      throw error;
    });
    return (): void => waiting.reject(error);
  });
  await RELEASE.execute(db);
  return answer;
}
