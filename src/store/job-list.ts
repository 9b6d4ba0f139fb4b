import { sql, type SqlBool } from 'kysely';
import type { Database } from './database.ts';
import { fold, toJob } from './job-rows.ts';
import type { Job, JobState } from './job.ts';

export interface JobQuery {
  state?: JobState;
  template?: string;
  /** Found in input names, references and errors, whatever its case and accents. */
  q?: string;
  limit: number;
  /** The `next` of the page before. */
  cursor?: string;
}

export interface JobPage {
  jobs: Job[];
  next: string | null;
}

/** The newest first. Ids rise with time, so the last id of a page is the cursor, and new jobs never shift a page. */
export async function listJobs(database: Database, client: string | undefined, query: JobQuery): Promise<JobPage> {
  const { state, template, q, limit, cursor } = query;
  const rows = await database.run((db) => {
    let select = db.selectFrom('jobs').selectAll();
    if (client !== undefined) select = select.where('client', '=', client);
    if (state) select = select.where('state', '=', state);
    if (template) select = select.where('template', '=', template);
    if (cursor) select = select.where('id', '<', cursor);
    if (q) select = select.where(sql<SqlBool>`search like ${`%${fold(q).replace(/[!%_]/g, '!$&')}%`} escape '!'`);
    return select
      .orderBy('id', 'desc')
      .limit(limit + 1)
      .execute();
  });
  const jobs = rows.slice(0, limit).map(toJob);
  return { jobs, next: rows.length > limit ? (jobs.at(-1)?.id ?? null) : null };
}
