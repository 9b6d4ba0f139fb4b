import { join } from 'node:path';
import type { Logger } from '../logging.ts';
import type { Settings } from '../settings.ts';
import { Database } from './database.ts';
import { JobEvents } from './events.ts';
import { FileRecords } from './file-records.ts';
import { DirectoryFileStore } from './files/directory.ts';
import type { FileStore } from './files/file-store.ts';
import { JobEdits } from './job-edits.ts';
import { JobStore } from './job-store.ts';
import { Leases } from './leases.ts';
import { Outbox } from './outbox.ts';
import { Retention } from './retention.ts';
import { openSqlite } from './sqlite.ts';

/** Everything docgate keeps. */
export interface Store {
  database: Database;
  events: JobEvents;
  jobs: JobStore;
  edits: JobEdits;
  leases: Leases;
  outbox: Outbox;
  fileRecords: FileRecords;
  files: FileStore;
  retention: Retention;
}

export async function openStore(settings: Settings, log: Logger): Promise<Store> {
  const events = new JobEvents(log);
  const database = new Database(await openSqlite(settings.dataDir));
  const files = await DirectoryFileStore.open(join(settings.dataDir, 'files'));
  const fileRecords = new FileRecords(database);
  return {
    database,
    events,
    jobs: new JobStore(database, events),
    edits: new JobEdits(database, events),
    leases: new Leases(database, events, settings.lease),
    outbox: new Outbox(database, settings.lease),
    fileRecords,
    files,
    retention: new Retention(database, fileRecords, files),
  };
}
