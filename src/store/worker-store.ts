import type { Database } from './database/database.ts';

export const HEARTBEAT_EVERY = 3000;
const STALE_AFTER = 5 * HEARTBEAT_EVERY;

export const ENGINE_STATES = ['missing', 'idle', 'running', 'failing'] as const;

export interface EngineReport {
  name: string;
  state: (typeof ENGINE_STATES)[number];
  starts: number;
  failures: number;
  package: string;
}

/** What a process with converters tells of itself. */
export interface WorkerReport {
  id: string;
  host: string;
  role: 'gateway' | 'worker';
  version: string;
  startedAt: number;
  converters: number;
  busy: number;
  engines: EngineReport[];
  /** Absent from the report of an older release. */
  confinement?: { confined: boolean; note?: string };
}

export interface WorkerRecord extends WorkerReport {
  seenAt: number;
}

/** Heartbeats, on the database's clock. They are for people to read: no job depends on them. */
export class WorkerStore {
  constructor(private readonly database: Database) {}

  async beat(report: WorkerReport): Promise<void> {
    const columns = { report: JSON.stringify(report), seen_at: this.database.clock() };
    await this.database.write((db) =>
      db
        .insertInto('workers')
        .values({ id: report.id, knows_keys: 1, ...columns })
        .onConflict((conflict) => conflict.column('id').doUpdateSet(columns))
        .execute(),
    );
  }

  async remove(id: string): Promise<void> {
    await this.database.write((db) => db.deleteFrom('workers').where('id', '=', id).execute());
  }

  async removeStale(): Promise<void> {
    const cutoff = this.database.clock(-STALE_AFTER);
    await this.database.write((db) => db.deleteFrom('workers').where('seen_at', '<', cutoff).execute());
  }

  /** Those heard from lately, the oldest first. */
  async list(): Promise<WorkerRecord[]> {
    const cutoff = this.database.clock(-STALE_AFTER);
    const rows = await this.database.run((db) =>
      db.selectFrom('workers').selectAll().where('seen_at', '>=', cutoff).orderBy('id').execute(),
    );
    return rows.map((row) => ({ ...(JSON.parse(row.report) as WorkerReport), seenAt: row.seen_at }));
  }
}
