import { isDeepStrictEqual } from 'node:util';
import type { Updateable } from 'kysely';
import type { Database, Queries } from '../database/database.ts';
import type { JobRow } from '../database/tables.ts';
import { addFiles, holdFiles } from '../files/file-records.ts';
import type { Intake } from '../files/intake.ts';
import { openTarget, sealPasswords, sealTarget, sealTargets } from '../keys/sealed-values.ts';
import type { Definitions } from './definitions.ts';
import type { JobEvents } from './events.ts';
import { hasEnded, type Job, type Target } from './job.ts';
import { ATTEMPTS, NEXT_REVISION, searchText, toClaim, toJob, type Claim } from './job-rows.ts';
import { addDeliveries } from './outbox.ts';

export interface JobEdit
  extends
    Partial<Pick<Job, 'parameters' | 'reference' | 'priority' | 'inputs' | 'targets'>>,
    Partial<Pick<Claim, 'template' | 'secrets'>> {
  state?: 'queued';
}

function json(value: object | undefined): string | undefined {
  return value && JSON.stringify(value);
}

/** A job that is queued again starts afresh, but its attempts count on, since they fence the earlier ones. */
function afresh({ attempts }: Job): Updateable<JobRow> {
  return {
    percent: 0,
    due_at: 0,
    steps: '[]',
    error: null,
    started_at: null,
    finished_at: null,
    last_attempt: attempts + ATTEMPTS,
  };
}

/** A write, because that is what locks a row in every database. */
function lock(db: Queries, id: string): Promise<JobRow | undefined> {
  return db
    .updateTable('jobs')
    .set((job) => ({ revision: job.ref('revision') }))
    .where('id', '=', id)
    .returningAll()
    .executeTakeFirst();
}

/** Changes to stored jobs. Each sees the job locked, so no worker can claim it in between. */
export class JobEdits {
  constructor(
    private readonly database: Database,
    private readonly definitions: Definitions,
    private readonly events: JobEvents,
  ) {}

  /** `decide` may throw to refuse. New inputs come from the intake. Gives nothing when there is no such job. */
  async apply(id: string, decide: (current: Claim) => JobEdit, intake?: Intake): Promise<Job | undefined> {
    const { keyring } = this.database;
    const edited = await this.database.transaction(async (db) => {
      const before = await lock(db, id);
      if (!before) return undefined;
      const current = toClaim(before, await this.definitions.get(before.definition, db), keyring);
      const edit = decide(current);
      const { inputs = current.job.inputs, reference = current.job.reference } = edit;
      const revived = hasEnded(before.state);
      const row = await db
        .updateTable('jobs')
        .set({
          ...(revived && afresh(current.job)),
          state: edit.state,
          revision: NEXT_REVISION,
          // For a queued job, this is when it began to wait.
          updated_at: before.state === 'queued' ? undefined : Date.now(),
          template: edit.template?.id,
          definition: edit.template && (await this.definitions.save(edit.template, db)),
          parameters: json(edit.parameters),
          secrets: edit.secrets && sealPasswords(keyring, edit.secrets),
          priority: edit.priority,
          targets: edit.targets && sealTargets(keyring, edit.targets),
          inputs: json(edit.inputs),
          reference,
          search: searchText({ inputs, reference }),
        })
        .where('id', '=', id)
        .returningAll()
        .executeTakeFirstOrThrow();
      await addFiles(db, row.client, intake?.among(inputs) ?? []);
      await holdFiles(db, id, inputs.slice(revived ? 0 : current.job.inputs.length));
      intake?.keep(inputs);
      return toJob(row);
    });
    if (edited) this.events.changed(edited);
    return edited;
  }

  /** Has these targets told too, at once if the job has ended. */
  async addTargets(id: string, targets: Target[]): Promise<void> {
    const { keyring } = this.database;
    const told = await this.database.transaction(async (db) => {
      const row = await lock(db, id);
      if (!row) return undefined;
      const job = toJob(row);
      // Through JSON, as the stored ones came, so that an unset field is no difference.
      const given = JSON.parse(JSON.stringify(targets)) as Target[];
      const known = job.targets.map((target) => openTarget(keyring, target));
      const added = given
        .filter((target) => !known.some((one) => isDeepStrictEqual(one, target)))
        .map((target) => sealTarget(keyring, target));
      if (added.length === 0) return undefined;
      await db
        .updateTable('jobs')
        .set({ targets: JSON.stringify([...job.targets, ...added]) })
        .where('id', '=', id)
        .execute();
      if (hasEnded(job.state)) await addDeliveries(db, job, added);
      return job;
    });
    if (told && hasEnded(told.state)) this.events.signal('deliveryDue');
  }
}
