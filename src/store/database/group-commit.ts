import { CompiledQuery } from 'kysely';
import type { Queries } from './database.ts';

interface Waiting {
  work: (queries: Queries) => Promise<unknown>;
  resolve: (value: unknown) => void;
  reject: (error: unknown) => void;
}

// Right after a commit that several shared, more are on their way. A job alone never waits.
const GATHER_TIME = 2;

const BEGIN = CompiledQuery.raw('begin immediate');
const COMMIT = CompiledQuery.raw('commit');
const ROLLBACK = CompiledQuery.raw('rollback');
const SAVEPOINT = CompiledQuery.raw('savepoint one');
const UNDO = CompiledQuery.raw('rollback to one');
const RELEASE = CompiledQuery.raw('release one');

/**
 * Commits all transactions of one turn of the event loop together, since SQLite blocks that loop for each sync to disk.
 * Each still fails alone, and none is answered before the commit.
 */
export class GroupCommit {
  #waiting: Waiting[] = [];
  #crowdedAt = -Infinity;

  constructor(private readonly queries: Queries) {}

  transaction<T>(work: (queries: Queries) => Promise<T>): Promise<T> {
    if (this.#waiting.length === 0) {
      const commit = (): void => void this.#commit();
      if (performance.now() - this.#crowdedAt < GATHER_TIME) setTimeout(commit, GATHER_TIME);
      else setImmediate(commit);
    }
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
      if (group.length > 1) this.#crowdedAt = performance.now();
      for (const answer of answers) answer();
    } catch (error) {
      for (const { reject } of group) reject(error);
    }
  }
}

/** Not Kysely's own: on a full disk SQLite has rolled back already, and the failing rollback would hide why. */
function inTransaction<T>(queries: Queries, work: (db: Queries) => Promise<T>): Promise<T> {
  return queries.connection().execute(async (db) => {
    await db.executeQuery(BEGIN);
    try {
      const value = await work(db);
      await db.executeQuery(COMMIT);
      return value;
    } catch (error) {
      await db.executeQuery(ROLLBACK).catch(() => undefined);
      throw error;
    }
  });
}

async function alone(db: Queries, { work, resolve }: Waiting): Promise<() => void> {
  const value = await work(db);
  return () => resolve(value);
}

async function apart(db: Queries, waiting: Waiting): Promise<() => void> {
  await db.executeQuery(SAVEPOINT);
  const answer = await alone(db, waiting).catch(async (error: unknown) => {
    // A full disk ends the whole transaction, and is then the reason for all.
    await db.executeQuery(UNDO).catch(() => {
      throw error;
    });
    return (): void => waiting.reject(error);
  });
  await db.executeQuery(RELEASE);
  return answer;
}
