import { join, resolve } from 'node:path';
import type { Logger } from '../logging.ts';
import type { Settings } from '../settings.ts';
import { ClientStore } from './client-store.ts';
import { CollectionStore } from './collections/collection-store.ts';
import { LayoutStore } from './collections/layout-store.ts';
import { Database, type Admit, type Dialect } from './database/database.ts';
import { DirectoryFileStore } from './files/directory.ts';
import { FileRecords } from './files/file-records.ts';
import type { FileStore, Volume } from './files/file-store.ts';
import { Intake } from './files/intake.ts';
import { Inventory } from './files/inventory.ts';
import { PairedFileStore } from './files/paired.ts';
import { Pairing, UnpairedError } from './files/pairing.ts';
import { Judge, MismatchError, type Verdict } from './files/pairing-verdict.ts';
import { Definitions } from './jobs/definitions.ts';
import { JobEvents } from './jobs/events.ts';
import { JobEdits } from './jobs/job-edits.ts';
import { JobStore } from './jobs/job-store.ts';
import { Leases } from './jobs/leases.ts';
import { Outbox } from './jobs/outbox.ts';
import { JobList } from './jobs/search/job-list.ts';
import { Turns } from './jobs/turns.ts';
import { KeyKeeper } from './keys/key-keeper.ts';
import { Keyring } from './keys/keyring.ts';
import { Retention } from './retention.ts';
import { TemplateStore } from './template-store.ts';
import { WorkerStore } from './worker-store.ts';

// Far longer than it takes to store a job whose template has been saved.
const DEFINITION_LIFETIME = 300_000;

/** Everything docgate keeps. */
export interface Store {
  database: Database;
  keys: KeyKeeper;
  events: JobEvents;
  definitions: Definitions;
  jobs: JobStore;
  list: JobList;
  workers: WorkerStore;
  edits: JobEdits;
  turns: Turns;
  leases: Leases;
  clients: ClientStore;
  templates: TemplateStore;
  collections: CollectionStore;
  layouts: LayoutStore;
  outbox: Outbox;
  fileRecords: FileRecords;
  files: FileStore;
  /** The same files without the guard of the pairing, for the doctor. */
  volume: Volume;
  pairing: Pairing;
  retention: Retention;
  /** Lends `work` an intake for at most `maxBytes`. */
  receive<T>(maxBytes: number, work: (intake: Intake) => Promise<T>): Promise<T>;
}

/** Who opens the store. `clients` are the commands that use only the database; `repair` is about to pair anew. */
export type Opener = 'gateway' | 'worker' | 'doctor' | 'clients' | 'repair';

function refuses(opener: Opener, verdict: Verdict): verdict is Extract<Verdict, { message: string }> {
  if (opener === 'repair') return false;
  // A key can be revoked from a machine that does not have the volume.
  return verdict.kind === 'strangers' || (verdict.kind === 'noFiles' && opener !== 'clients');
}

/** Without the credentials. */
export function databaseNameOf({ databaseUrl, dataDir }: Settings): string {
  if (!databaseUrl) return `SQLite in ${dataDir}`;
  const { host, pathname } = new URL(databaseUrl);
  return `PostgreSQL at ${host}${pathname}`;
}

// Each adapter is loaded only when it is used.
async function openDialect(
  { databaseUrl, dataDir }: Settings,
  events: JobEvents,
  log: Logger,
  admit: Admit,
): Promise<Dialect> {
  if (databaseUrl) return (await import('./database/postgres.ts')).openPostgres(databaseUrl, events, log, admit);
  return (await import('./database/sqlite.ts')).openSqlite(dataDir, admit);
}

async function openVolume({ filesUrl, dataDir, s3Endpoint: endpoint }: Settings): Promise<Volume> {
  if (filesUrl?.startsWith('s3://')) return (await import('./files/s3.ts')).S3FileStore.open(filesUrl, { endpoint });
  return new DirectoryFileStore(resolve(filesUrl ?? join(dataDir, 'files')));
}

/** Only a gateway pairs two that are empty: a worker cannot tell a new store from a volume that is not mounted. */
async function pairAtStart(pairing: Pairing, opener: 'gateway' | 'worker'): Promise<void> {
  if (opener === 'gateway' && (await pairing.verdict()).kind === 'fresh') await pairing.establish();
  try {
    await pairing.checkBoth();
  } catch (error) {
    if (!(error instanceof UnpairedError)) throw error;
    if (opener === 'gateway') throw error.cause;
  }
}

export async function openStore(settings: Settings, log: Logger, opener: Opener): Promise<Store> {
  const events = new JobEvents(log);
  const volume = await openVolume(settings);
  const judge = new Judge(volume, databaseNameOf(settings));
  const admit: Admit = async (db) => {
    const verdict = await judge.verdict(db);
    if (refuses(opener, verdict)) throw new MismatchError(verdict.message);
  };
  const keyring = await Keyring.load(settings);
  const database = new Database(await openDialect(settings, events, log, admit), keyring);
  const keys = new KeyKeeper(database, log);
  const pairing = new Pairing(database, volume, judge, log);
  try {
    if (opener === 'gateway' || opener === 'worker') await pairAtStart(pairing, opener);
    await keys.read();
  } catch (error) {
    await database.close();
    throw error;
  }
  const files = new PairedFileStore(volume, pairing);
  const turns = new Turns(database, settings.maxRunning);
  const definitions = new Definitions(database, Math.min(DEFINITION_LIFETIME, settings.orphanAge));
  const fileRecords = new FileRecords(database);
  return {
    database,
    keys,
    events,
    definitions,
    jobs: new JobStore(database, definitions, events),
    list: new JobList(database),
    workers: new WorkerStore(database),
    edits: new JobEdits(database, definitions, events),
    turns,
    leases: new Leases(database, definitions, events, turns, settings.lease),
    clients: new ClientStore(database),
    templates: new TemplateStore(database),
    collections: new CollectionStore(database),
    layouts: new LayoutStore(database),
    outbox: new Outbox(database, settings.lease),
    fileRecords,
    files,
    volume,
    pairing,
    retention: new Retention(database, new Inventory(fileRecords, files), files, pairing, log),
    // Half the age, so that a file is committed well before the sweeper could take it for an orphan.
    receive: (maxBytes, work) => Intake.during(files, { maxBytes, maxAge: settings.orphanAge / 2 }, work),
  };
}
