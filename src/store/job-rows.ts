import type { Updateable } from 'kysely';
import type { Failure } from '../errors.ts';
import type { Queries } from './database.ts';
import type { Job } from './job.ts';
import { addDeliveries } from './outbox.ts';
import type { JobRow } from './tables.ts';

/** A crash or a lost worker is tried this often in all. */
export const ATTEMPTS = 3;

export function toJob(row: JobRow): Job {
  return {
    id: row.id,
    client: row.client,
    door: row.door,
    state: row.state,
    percent: row.percent,
    template: row.template,
    parameters: JSON.parse(row.parameters) as Job['parameters'],
    reference: row.reference,
    priority: row.priority,
    attempts: row.attempts,
    inputs: JSON.parse(row.inputs) as Job['inputs'],
    results: JSON.parse(row.results) as Job['results'],
    contents: JSON.parse(row.contents) as Job['contents'],
    warnings: JSON.parse(row.warnings) as Job['warnings'],
    error: row.error === null ? null : (JSON.parse(row.error) as Failure),
    targets: JSON.parse(row.targets) as Job['targets'],
    createdAt: row.created_at,
    startedAt: row.started_at,
    finishedAt: row.finished_at,
  };
}

export type Outcome =
  | ({ state: 'succeeded' } & Pick<Job, 'results' | 'contents' | 'warnings'>)
  | { state: 'failed'; error: Failure }
  | { state: 'cancelled' };

function columnsOf(outcome: Outcome): Updateable<JobRow> {
  if (outcome.state === 'cancelled') return {};
  if (outcome.state === 'failed') return { error: JSON.stringify(outcome.error) };
  return {
    percent: 100,
    results: JSON.stringify(outcome.results),
    contents: JSON.stringify(outcome.contents),
    warnings: JSON.stringify(outcome.warnings),
  };
}

/**
 * The one way a job ends: its final state and its notifications, inside the caller's transaction.
 * With `attempt`, only that attempt may end it. Gives nothing when the job was not the caller's to end.
 */
export async function endJob(db: Queries, id: string, outcome: Outcome, attempt?: number): Promise<Job | undefined> {
  const now = Date.now();
  const update = db
    .updateTable('jobs')
    .set({ ...columnsOf(outcome), state: outcome.state, secrets: null, lease_until: null })
    .set({ finished_at: now, updated_at: now })
    .where('id', '=', id)
    .returningAll();
  const row = await (
    attempt === undefined
      ? update.where('finished_at', 'is', null)
      : update.where('state', '=', 'running').where('attempts', '=', attempt)
  ).executeTakeFirst();
  if (!row) return undefined;
  const job = toJob(row);
  await addDeliveries(db, job, job.targets);
  return job;
}
