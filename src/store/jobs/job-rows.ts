import { sql } from 'kysely';
import type { DossierPlan } from '../../convert/export/plan.ts';
import type { Parameters, Template } from '../../convert/templates/template.ts';
import type { Failure } from '../../errors.ts';
import type { Queries } from '../database/database.ts';
import { statement } from '../database/statement.ts';
import type { JobRow } from '../database/tables.ts';
import type { Keyring } from '../keys/keyring.ts';
import { hasHeaders, withoutHeaders } from './callback-headers.ts';
import type { Job } from './job.ts';
import { addDeliveries } from './outbox.ts';

/** A crash or a lost worker is tried this often in all. */
export const ATTEMPTS = 3;

export const NEXT_REVISION = sql<number>`revision + 1`;

export function toJob(row: JobRow): Job {
  return {
    id: row.id,
    client: row.client,
    door: row.door,
    state: row.state,
    revision: row.revision,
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
    steps: JSON.parse(row.steps) as Job['steps'],
    error: row.error === null ? null : (JSON.parse(row.error) as Failure),
    targets: JSON.parse(row.targets) as Job['targets'],
    traceparent: row.traceparent ?? undefined,
    createdAt: row.created_at,
    startedAt: row.started_at,
    finishedAt: row.finished_at,
  };
}

/** A job with what only the core and its worker may see. */
export interface Claim {
  job: Job;
  template: Template;
  secrets: Parameters;
  dossier?: DossierPlan;
}

export function toClaim(row: JobRow, template: Template, keyring: Keyring): Claim {
  return {
    job: toJob(row),
    template,
    secrets: JSON.parse(keyring.open(row.secrets ?? '{}', "The job's password")) as Parameters,
    dossier: row.dossier ? (JSON.parse(row.dossier) as DossierPlan) : undefined,
  };
}

/** Drops case and accents, so that "muller" finds "Müller". */
export function fold(text: string): string {
  return text
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/\p{Cc}/gu, ' ')
    .toLowerCase()
    .replaceAll('ß', 'ss')
    .replaceAll('ς', 'σ');
}

export function searchText({ inputs, reference }: Pick<Job, 'inputs' | 'reference'>): string {
  return ['', ...inputs.map(({ name }) => name), ...(reference ? [reference] : []), ''].map(fold).join('\n');
}

export type Outcome = Partial<Pick<Job, 'steps'>> & Ending;

type Ending =
  | ({ state: 'succeeded' } & Pick<Job, 'results' | 'contents' | 'warnings'>)
  | { state: 'failed'; error: Failure }
  | { state: 'cancelled'; error?: Failure };

function columnsOf(outcome: Outcome): Partial<JobRow> {
  if (outcome.state !== 'succeeded') return { error: outcome.error && JSON.stringify(outcome.error) };
  return {
    percent: 100,
    results: JSON.stringify(outcome.results),
    contents: JSON.stringify(outcome.contents),
    warnings: JSON.stringify(outcome.warnings),
  };
}

interface End {
  id: string;
  attempt: number | undefined;
  columns: Partial<JobRow>;
  moreToSearch: string;
}

const updateToEnd = statement((db, { id, attempt, columns, moreToSearch }: End) => {
  const update = db
    .updateTable('jobs')
    .set(columns)
    .set({ secrets: null, lease_until: null, revision: NEXT_REVISION, search: sql`search || ${moreToSearch}` })
    .where('id', '=', id)
    .returningAll();
  return attempt === undefined
    ? update.where('finished_at', 'is', null)
    : update.where('state', '=', 'running').where('attempts', '=', attempt);
});

async function eraseHeaders(db: Queries, job: Job): Promise<Job> {
  const erased = withoutHeaders(job);
  await db
    .updateTable('jobs')
    .set({ targets: JSON.stringify(erased.targets) })
    .where('id', '=', job.id)
    .execute();
  return erased;
}

/**
 * The one way a job ends: its final state and its notifications, inside the caller's transaction.
 * With `attempt`, only that attempt may end it. Gives nothing when the job was not the caller's to end.
 */
export async function endJob(db: Queries, id: string, outcome: Outcome, attempt?: number): Promise<Job | undefined> {
  const now = Date.now();
  const steps = outcome.steps && JSON.stringify(outcome.steps);
  const columns = { ...columnsOf(outcome), steps, state: outcome.state, finished_at: now, updated_at: now };
  const error = outcome.state === 'succeeded' ? undefined : outcome.error;
  const moreToSearch = error ? `${fold(error.code)}\n${fold(error.message)}\n` : '';
  const [row] = await updateToEnd(db, { id, attempt, columns, moreToSearch });
  if (!row) return undefined;
  const job = toJob(row);
  await addDeliveries(db, job, job.targets);
  // A job that can be retried needs its callback's headers again.
  return job.state === 'succeeded' && job.targets.some(hasHeaders) ? eraseHeaders(db, job) : job;
}
