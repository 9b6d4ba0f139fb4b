import { setImmediate } from 'node:timers/promises';
import { sql } from 'kysely';
import type { Database } from '../../database/database.ts';
import { all, type Condition } from './filter.ts';

// SQLite runs on the event loop, and reads this many rows in a few milliseconds.
const BATCH = 2000;
const IDS_A_BATCH = 500;
// With more jobs at work than this, walking the table is no slower than naming them.
const MOST_NAMED = 5000;
// In milliseconds.
const SLICE = 5;

// Scans share one slice for each turn of the event loop, however many there are.
let turn: Promise<void> = Promise.resolve();

/** One request's walk through the jobs, in batches between which other work goes on. It ends with the signal. */
export class Scan {
  #sliceStart = performance.now();

  constructor(
    readonly database: Database,
    private readonly signal?: AbortSignal,
  ) {}

  get isDue(): boolean {
    return performance.now() - this.#sliceStart > SLICE;
  }

  async giveWay(): Promise<void> {
    if (this.isDue) {
      turn = turn.then(() => setImmediate());
      await turn;
      this.#sliceStart = performance.now();
    }
    this.signal?.throwIfAborted();
  }

  /** The jobs that meet the condition. The newest batch comes first, and none holds an id from `before` on. */
  async *batches(condition: Condition, before?: string): AsyncGenerator<Condition> {
    let upper = before;
    do {
      await this.giveWay();
      const below = all(upper === undefined ? undefined : sql`id < ${upper}`);
      const last = await this.database.run((db) =>
        db.selectFrom('jobs').select('id').where(below).orderBy('id', 'desc').limit(1).offset(BATCH).executeTakeFirst(),
      );
      yield all(below, last && sql`id >= ${last.id}`, unindexed(condition));
      upper = last?.id;
    } while (upper !== undefined);
  }

  /** As `batches`, among the jobs that had not ended before `time`. Indexes find those. */
  async *activeSince(time: number, condition: Condition): AsyncGenerator<Condition> {
    const rows = await this.database.run((db) =>
      db
        .selectFrom('jobs')
        .select('id')
        .where('state', 'in', ['open', 'queued', 'running'])
        .unionAll(db.selectFrom('jobs').select('id').where('finished_at', '>=', time))
        .limit(MOST_NAMED + 1)
        .execute(),
    );
    if (rows.length > MOST_NAMED) {
      yield* this.batches(all(sql`(finished_at is null or finished_at >= ${time})`, condition));
      return;
    }
    for (let start = 0; start < rows.length; start += IDS_A_BATCH) {
      await this.giveWay();
      const ids = rows.slice(start, start + IDS_A_BATCH).map(({ id }) => id);
      yield all(sql`id in (${sql.join(ids)})`, unindexed(condition));
    }
  }
}

/** Keeps the planner to the ids: by another index it would walk far more than the batch. */
function unindexed(condition: Condition): Condition {
  return sql`coalesce(${condition}, false)`;
}
