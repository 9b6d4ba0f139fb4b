import { DocgateError } from '../../../errors.ts';
import type { Database } from '../../database/database.ts';
import type { Job } from '../job.ts';
import { toJob } from '../job-rows.ts';
import { conditionOf, isIndexed, patternOf, type Group, type JobFilter, type Sort } from './filter.ts';
import { Scan } from './scan.ts';
import { Selections } from './selections.ts';

const NEWEST_FIRST = '-createdAt';
const JOBS_A_READ = 200;

export interface JobQuery extends JobFilter {
  sort?: Sort;
  offset?: number;
  limit: number;
  /** The `next` of the page before. */
  cursor?: string;
}

export interface JobPage {
  jobs: Job[];
  next: string | null;
}

export interface JobCounts {
  total: number;
  groups: { value: string; count: number }[];
}

/** Lists and counts jobs. A page is found by its ids, and only then are its jobs read. */
export class JobList {
  readonly #selections = new Selections();

  constructor(private readonly database: Database) {}

  /** Ids rise with time, so with the newest first the last id of a page is the cursor, and new jobs never shift a page. */
  async page(query: JobQuery, signal?: AbortSignal): Promise<JobPage> {
    const { sort = NEWEST_FIRST, limit, cursor } = query;
    if (cursor !== undefined && sort !== NEWEST_FIRST) {
      throw new DocgateError('INVALID_REQUEST', `A cursor needs the default order. With sort=${sort}, use offset.`);
    }
    const scan = new Scan(this.database, signal);
    const found = await this.#find({ ...query, limit: limit + 1 }, scan);
    const ids = found.slice(0, limit).map(({ id }) => id);
    const next = found.length > limit && sort === NEWEST_FIRST ? ids.at(-1) : undefined;
    return { jobs: await this.#read(ids, scan), next: next ?? null };
  }

  async count(filter: JobFilter, groupBy?: Group, signal?: AbortSignal): Promise<JobCounts> {
    if (!groupBy && isIndexed(filter)) {
      const { total } = await this.database.run((db) =>
        db
          .selectFrom('jobs')
          .select(db.fn.countAll<number>().as('total'))
          .where(conditionOf(filter))
          .executeTakeFirstOrThrow(),
      );
      return { total, groups: [] };
    }
    const entries = await this.#selections.select(filter, groupBy ?? NEWEST_FIRST, new Scan(this.database, signal));
    const groups: JobCounts['groups'] = [];
    for (const { key } of groupBy ? entries : []) {
      const last = groups.at(-1);
      if (last?.value === key) last.count++;
      else groups.push({ value: String(key), count: 1 });
    }
    return { total: entries.length, groups };
  }

  async #find(query: JobQuery, scan: Scan): Promise<{ id: string }[]> {
    const { sort = NEWEST_FIRST, offset = 0, limit, cursor } = query;
    if (sort.endsWith('createdAt') && isIndexed(query)) {
      return this.database.run((db) =>
        db
          .selectFrom('jobs')
          .select('id')
          .where(conditionOf(query))
          .$if(cursor !== undefined, (select) => select.where('id', '<', cursor!))
          .orderBy('id', sort === NEWEST_FIRST ? 'desc' : 'asc')
          .limit(limit)
          .offset(offset)
          .execute(),
      );
    }
    if (sort === NEWEST_FIRST && query.offset === undefined && patternOf(query) === undefined) {
      return this.#newest(query, scan);
    }
    const entries = await this.#selections.select(query, sort, scan);
    const start = cursor === undefined ? 0 : entries.findIndex(({ id }) => id < cursor);
    return start < 0 ? [] : entries.slice(start + offset, start + offset + limit);
  }

  /** Reads no further than the page reaches. */
  async #newest(query: JobQuery, scan: Scan): Promise<{ id: string }[]> {
    const found: { id: string }[] = [];
    for await (const batch of scan.batches(conditionOf(query), query.cursor)) {
      const wanted = query.limit - found.length;
      const rows = await this.database.run((db) =>
        db.selectFrom('jobs').select('id').where(batch).orderBy('id', 'desc').limit(wanted).execute(),
      );
      if (found.push(...rows) === query.limit) break;
    }
    return found;
  }

  async #read(ids: string[], scan: Scan): Promise<Job[]> {
    const jobs = new Map<string, Job>();
    for (let start = 0; start < ids.length; start += JOBS_A_READ) {
      await scan.giveWay();
      const some = ids.slice(start, start + JOBS_A_READ);
      const rows = await this.database.run((db) => db.selectFrom('jobs').selectAll().where('id', 'in', some).execute());
      for (const row of rows) jobs.set(row.id, toJob(row));
    }
    return ids.flatMap((id) => jobs.get(id) ?? []);
  }
}
