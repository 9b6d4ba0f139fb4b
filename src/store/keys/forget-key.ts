import type { Failure } from '../../errors.ts';
import type { Database, Queries } from '../database/database.ts';
import { SHARED_SECRETS } from '../database/secrets.ts';
import { endJob } from '../jobs/job-rows.ts';

/** What a lost key took with it. */
export interface KeyLosses {
  failedJobs: number;
  clients: string[];
  templates: string[];
}

const PASSWORD_LOST: Failure = {
  code: 'PASSWORD_REQUIRED',
  message: "The job's passwords were lost with the gateway's secret key. Retry it with its passwords.",
};
const TEMPLATE_LOST: Failure = {
  code: 'UNKNOWN_TEMPLATE',
  message: "The job's template was lost with the gateway's secret key. Submit its inputs again, by their file ids.",
};

/** To run such a job without its password could, for one, leave a result unencrypted. */
async function failUnreadableJobs(db: Queries, isLost: (stored: string | null) => boolean): Promise<number> {
  const jobs = await db
    .selectFrom('jobs')
    .innerJoin('definitions', 'hash', 'definition')
    .select(['id', 'secrets', 'text'])
    .where('finished_at', 'is', null)
    .where((row) => row.or([row('secrets', 'like', 'sealed:%'), row('text', 'like', 'sealed:%')]))
    .execute();
  const lost = jobs.filter(({ secrets, text }) => isLost(secrets) || isLost(text));
  for (const { id, text } of lost) {
    await endJob(db, id, { state: 'failed', error: isLost(text) ? TEMPLATE_LOST : PASSWORD_LOST });
  }
  return lost.length;
}

/** Gives up the database's key, which this process lacks, so that the next gateway can bring a new one. */
export function forgetKey(database: Database): Promise<KeyLosses> {
  const isLost = (stored: string | null): boolean => stored !== null && database.keyring.tryOpen(stored) === undefined;
  return database.transaction(async (db) => {
    const shared = await db.selectFrom('secrets').selectAll().where('name', 'in', SHARED_SECRETS).execute();
    // They are made anew on first use.
    const names = shared.filter(({ value }) => isLost(value)).map(({ name }) => name);
    await db
      .deleteFrom('secrets')
      .where('name', 'in', ['key', 'key-applied', ...names])
      .execute();
    const keys = await db.selectFrom('client_keys').selectAll().where('expires_at', 'is', null).execute();
    const templates = await db.selectFrom('templates').selectAll().execute();
    return {
      failedJobs: await failUnreadableJobs(db, isLost),
      clients: keys.filter((key) => isLost(key.webhook_secret)).map(({ client }) => client),
      templates: templates.filter(({ source }) => isLost(source)).map(({ id }) => id),
    };
  });
}
