import { randomUUID } from 'node:crypto';
import { mkdtemp, readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openBroker, type Broker } from './amqp.ts';
import { ROOT, run, type Env } from './command.ts';
import { startCommand, type Gateway } from './gateway.ts';

/** Its `url` is empty unless DOCGATE_WORKER_PORT is set. */
export type Worker = Gateway;

export interface Database {
  url: string;
  /** Runs SQL through psql. Gives a line a row, with `|` between the columns. */
  query(sql: string): Promise<string>;
  /** Drops the database, whoever is still connected. */
  stop(): Promise<void>;
}

export interface Cluster {
  database: Database;
  broker: Broker;
  filesDir: string;
  /** Settings that make a gateway or worker a member. */
  env: Env;
  /** The names of all documents in the shared directory, sorted. */
  storedFiles(): Promise<string[]>;
  /** Removes the database, the queues and the files. Stop the members first. */
  stop(): Promise<void>;
}

/** Runs the built `docgate worker`. */
export function startWorker(env: Env): Promise<Worker> {
  return startCommand('worker', env);
}

async function outputOf(program: string, args: string[]): Promise<string> {
  const { code, stdout, stderr } = await run(program, args);
  if (code !== 0) throw new Error(`${program} failed: ${stderr}`);
  return stdout.trim();
}

function psql(url: string, sql: string): Promise<string> {
  return outputOf('psql', ['--no-psqlrc', '--quiet', '--tuples-only', '--no-align', '--command', sql, url]);
}

let serverUrl: Promise<string> | undefined;

/** An empty PostgreSQL database that no other test has. */
export async function createDatabase(options = ''): Promise<Database> {
  const server = await (serverUrl ??= outputOf(`${ROOT}scripts/test-database.sh`, []));
  const name = `docgate_test_${randomUUID().replaceAll('-', '')}`;
  await psql(server, `create database ${name} ${options}`);
  const url = new URL(server);
  url.pathname = name;
  return {
    url: url.href,
    query: (sql) => psql(url.href, sql),
    async stop() {
      await psql(server, `drop database if exists ${name} with (force)`);
    },
  };
}

/** What the members of a cluster share, all empty. */
export async function createCluster(): Promise<Cluster> {
  const database = await createDatabase();
  const broker = await openBroker();
  const filesDir = await mkdtemp(join(tmpdir(), 'docgate-files-'));
  return {
    database,
    broker,
    filesDir,
    env: { ...broker.env, DOCGATE_DATABASE_URL: database.url, DOCGATE_FILES_URL: filesDir },
    async storedFiles() {
      const entries = await readdir(filesDir, { recursive: true, withFileTypes: true });
      return entries
        .flatMap((entry) => (entry.isFile() && entry.name !== 'docgate-identity' ? [entry.name] : []))
        .sort();
    },
    async stop() {
      await Promise.all([broker.stop(), database.stop(), rm(filesDir, { recursive: true, force: true })]);
    },
  };
}
