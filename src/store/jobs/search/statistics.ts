import { sql, type RawBuilder } from 'kysely';
import type { Database } from '../../database/database.ts';
import { conditionOf } from './filter.ts';
import { Scan } from './scan.ts';

export const RANGES = ['1h', '24h', '7d'] as const;
export type StatisticsRange = (typeof RANGES)[number];

const BUCKETS: Record<StatisticsRange, [count: number, seconds: number]> = {
  '1h': [60, 60],
  '24h': [48, 1800],
  '7d': [56, 10_800],
};

export interface Bucket {
  at: number;
  accepted: number;
  succeeded: number;
  failed: number;
  cancelled: number;
  /** The depth of the queue at the bucket's end. */
  queued: number;
}

export interface Statistics {
  bucketSeconds: number;
  buckets: Bucket[];
  queued: number;
  running: number;
  oldestQueuedSeconds: number;
}

/** Made from the jobs as they are stored, so that no job pays for it. The last bucket is the one under way. */
export async function readStatistics(
  database: Database,
  owner: string | undefined,
  range: StatisticsRange,
  signal?: AbortSignal,
): Promise<Statistics> {
  const [length, bucketSeconds] = BUCKETS[range];
  const size = bucketSeconds * 1000;
  const now = Date.now();
  const start = (Math.floor(now / size) - length + 1) * size;
  const none = { accepted: 0, succeeded: 0, failed: 0, cancelled: 0, queued: 0 };
  const buckets = Array.from({ length }, (_, index): Bucket => ({ at: start + index * size, ...none }));
  const statistics = { bucketSeconds, buckets, queued: 0, running: 0, oldestQueuedSeconds: 0 };

  // -1 is before the range, and the last bucket takes what a clock that is ahead has written.
  // Literals, since SQLite's driver would bind fractions.
  const bucketOf = <Index>(time: RawBuilder<unknown>): RawBuilder<Index> =>
    sql`case when ${time} < ${sql.lit(start)} then -1 when ${time} > ${sql.lit(now)} then ${sql.lit(length - 1)}
      else (${time} - ${sql.lit(start)}) / ${sql.lit(size)} end`;

  for await (const batch of new Scan(database, signal).activeSince(start, conditionOf({ owner }))) {
    const groups = await database.run((db) =>
      db
        .selectFrom('jobs')
        .select([
          'state',
          bucketOf<number>(sql`created_at`).as('accepted'),
          bucketOf<number | null>(sql`coalesce(started_at, finished_at)`).as('taken'),
          bucketOf<number | null>(sql`finished_at`).as('ended'),
          db.fn.countAll<number>().as('count'),
          db.fn.min('updated_at').as('since'),
        ])
        .where(batch)
        .groupBy(['state', 'accepted', 'taken', 'ended'])
        .execute(),
    );
    for (const { state, accepted, taken, ended, count, since } of groups) {
      if (accepted >= 0) buckets[accepted]!.accepted += count;
      if (state === 'open') continue;
      const waitedUntil = state === 'queued' ? length : (taken ?? 0);
      for (let index = Math.max(accepted, 0); index < waitedUntil; index++) buckets[index]!.queued += count;
      if (state === 'queued' || state === 'running') statistics[state] += count;
      else if (ended !== null && ended >= 0) buckets[ended]![state] += count;
      if (state !== 'queued') continue;
      statistics.oldestQueuedSeconds = Math.max(statistics.oldestQueuedSeconds, (now - since) / 1000);
    }
  }
  return statistics;
}
