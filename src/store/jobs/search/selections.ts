import { sql } from 'kysely';
import { all, conditionOf, patternOf, type Condition, type JobFilter, type Sort } from './filter.ts';
import { Order, type Entry } from './order.ts';
import { compilePattern } from './pattern.ts';
import type { Scan } from './scan.ts';

const KEPT_FOR = 60_000;
const MOST_KEPT = 32;
// About 100 bytes each.
const MOST_ENTRIES_KEPT = 300_000;
// An end is committed a moment after its time was taken.
const SETTLING_TIME = 1000;

/** What a filter selects among the jobs that ended before a time. */
interface Settled {
  before: number;
  /** How many jobs had ended by then, selected or not. */
  ended: number;
  entries: Entry[];
  expiry: NodeJS.Timeout;
}

type Read = (batches: AsyncIterable<Condition>) => Promise<Entry[]>;

async function matches(search: string, test: (text: string) => boolean, scan: Scan): Promise<boolean> {
  for (const text of search.split('\n').slice(1, -1)) {
    if (scan.isDue) await scan.giveWay();
    if (test(text)) return true;
  }
  return false;
}

async function readerOf(filter: JobFilter, order: Order, scan: Scan): Promise<Read> {
  const pattern = patternOf(filter);
  const test = pattern === undefined ? undefined : await compilePattern(pattern);
  const wanted = !filter.invert?.includes('q');
  return async (batches) => {
    const runs: Entry[][] = [];
    for await (const batch of batches) {
      const rows = await scan.database.run((db) =>
        db
          .selectFrom('jobs')
          .select(['id', order.column.as('key')])
          .$if(test !== undefined, (query) => query.select('search'))
          .where(batch)
          .execute(),
      );
      const run: Entry[] = [];
      for (const row of rows) {
        if (!test || (await matches(row.search!, test, scan)) === wanted) run.push(order.entryOf(row));
      }
      runs.push(run.sort(order.compare));
    }
    return order.merge(runs, scan);
  };
}

async function countEnded({ database }: Scan, before: number): Promise<number> {
  const { count } = await database.run((db) =>
    db
      .selectFrom('jobs')
      .select(db.fn.countAll<number>().as('count'))
      .where('finished_at', '<', before)
      .executeTakeFirstOrThrow(),
  );
  return count;
}

/**
 * All jobs that a filter selects, in order. A job that has ended changes only by being retried or removed, and either
 * lowers the count of those that ended before. While that count stands, only the other jobs are read again.
 */
export class Selections {
  readonly #kept = new Map<string, Settled>();
  readonly #turns = new Map<string, Promise<unknown>>();

  async select(filter: JobFilter, sort: Sort, scan: Scan): Promise<Entry[]> {
    const order = new Order(sort);
    const read = await readerOf(filter, order, scan);
    const { owner, q, match, state, template, door, client, warning, from, to, invert } = filter;
    const key = JSON.stringify([sort, owner, q, match, state, template, door, client, warning, from, to, invert]);
    const condition = conditionOf(filter);
    // A slow pattern holds up neither another client nor a plain list.
    const lane = JSON.stringify([owner, patternOf(filter) === undefined]);
    const settled =
      (await this.#stillValid(key, scan)) ??
      (await this.#inTurn(
        lane,
        async () => (await this.#stillValid(key, scan)) ?? this.#settle(key, condition, read, scan),
      ));
    const active = await read(scan.activeSince(settled.before, condition));
    if (active.length === 0) return settled.entries;
    return order.merge([await without(settled.entries, active, scan), active], scan);
  }

  /** One full scan at a time in each lane bounds the memory, and lets pages that are asked for together share it. */
  async #inTurn(lane: string, work: () => Promise<Settled>): Promise<Settled> {
    const mine = (this.#turns.get(lane) ?? Promise.resolve()).then(work, work);
    this.#turns.set(lane, mine);
    try {
      return await mine;
    } finally {
      if (this.#turns.get(lane) === mine) this.#turns.delete(lane);
    }
  }

  async #stillValid(key: string, scan: Scan): Promise<Settled | undefined> {
    await scan.giveWay();
    const kept = this.#kept.get(key);
    return kept && kept.ended === (await countEnded(scan, kept.before)) ? kept : undefined;
  }

  async #settle(key: string, condition: Condition, read: Read, scan: Scan): Promise<Settled> {
    this.#forget(key);
    const before = Date.now() - SETTLING_TIME;
    const ended = await countEnded(scan, before);
    const entries = await read(scan.batches(all(sql`finished_at < ${before}`, condition)));
    const settled = { before, ended, entries, expiry: setTimeout(() => this.#forget(key), KEPT_FOR).unref() };
    let held = [...this.#kept.values()].reduce((sum, other) => sum + other.entries.length, entries.length);
    for (const [oldest, other] of this.#kept) {
      if (held <= MOST_ENTRIES_KEPT && this.#kept.size < MOST_KEPT) break;
      held -= other.entries.length;
      this.#forget(oldest);
    }
    this.#kept.set(key, settled);
    return settled;
  }

  #forget(key: string): void {
    clearTimeout(this.#kept.get(key)?.expiry);
    this.#kept.delete(key);
  }
}

/** A job that was retried during the scan is in both lists. */
async function without(settled: Entry[], active: Entry[], scan: Scan): Promise<Entry[]> {
  const ids = new Set(active.map(({ id }) => id));
  await scan.giveWay();
  return settled.filter(({ id }) => !ids.has(id));
}
