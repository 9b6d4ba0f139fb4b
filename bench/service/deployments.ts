import { randomBytes, randomUUID } from 'node:crypto';
import { mkdtemp } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { connect, type ChannelModel } from 'amqplib';
import { program } from '../compare.ts';
import { CLI, withGateway, WORKERS } from '../gateway.ts';
import { withNode } from '../resident.ts';

const AMQP_URL = process.env.TEST_AMQP_URL || 'amqp://guest:guest@127.0.0.1:5672';
// Relative to bench/dist/service, where this file runs.
const FIND_DATABASE = fileURLToPath(new URL('../../../scripts/test-database.sh', import.meta.url));
const QUEUES = ['requests', 'rejected', 'work', 'replies'];

type Settings = Record<string, string>;

export interface Broker {
  connection: ChannelModel;
  prefix: string;
}

export interface Deployment {
  url: string;
  broker?: Broker;
}

/** Runs `work` against a fresh deployment, and removes all of it afterwards. */
export type Deploy = <T>(folder: string, work: (deployment: Deployment) => Promise<T>, cli?: string) => Promise<T>;

// The receiver of callbacks is on loopback.
const SHARED = { DOCGATE_OUTBOUND_ALLOW: '127.0.0.1' };

/** The processes of a cluster need one key between them. */
export const SECRET_KEY = { DOCGATE_SECRET_KEY: randomBytes(32).toString('base64') };

async function withBroker<T>(work: (broker: Broker, settings: Settings) => Promise<T>): Promise<T> {
  const prefix = `docgate-bench-${randomUUID()}`;
  const connection = await connect(AMQP_URL, { noDelay: true });
  try {
    const settings = { ...SHARED, DOCGATE_AMQP_URL: AMQP_URL, DOCGATE_AMQP_PREFIX: prefix };
    return await work({ connection, prefix }, settings);
  } finally {
    const cleaner = await connection.createChannel();
    for (const queue of QUEUES) await cleaner.deleteQueue(`${prefix}.${queue}`);
    await connection.close();
  }
}

export async function withDatabase<T>(work: (url: string) => Promise<T>): Promise<T> {
  const server = (await program(FIND_DATABASE)).trim();
  const name = `docgate_bench_${randomUUID().replaceAll('-', '')}`;
  await program('psql', '--no-psqlrc', '--command', `create database ${name}`, server);
  try {
    return await work(Object.assign(new URL(server), { pathname: name }).href);
  } finally {
    await program('psql', '--no-psqlrc', '--command', `drop database ${name} with (force)`, server);
  }
}

/** One process on SQLite. */
export const embedded: Deploy = (_folder, work, cli) => withGateway(SHARED, work, cli);

/** One process on SQLite, with the AMQP door open. */
export const embeddedWithBroker: Deploy = (_folder, work, cli) =>
  withBroker((broker, settings) => withGateway(settings, ({ url }) => work({ url, broker }), cli));

/** A gateway without converters and a worker, on PostgreSQL, RabbitMQ and a shared directory. */
export const cluster: Deploy = (folder, work, cli = CLI) =>
  withDatabase((databaseUrl) =>
    withBroker(async (broker, settings) => {
      const home = await mkdtemp(join(folder, 'cluster-'));
      const member = {
        ...settings,
        ...SECRET_KEY,
        DOCGATE_DATABASE_URL: databaseUrl,
        DOCGATE_FILES_URL: join(home, 'files'),
      };
      const worker = { ...member, ...WORKERS, DOCGATE_DATA_DIR: join(home, 'worker'), DOCGATE_LOG_LEVEL: 'warn' };
      return withNode([cli, 'worker'], worker, () =>
        withGateway({ ...member, DOCGATE_WORKERS: '0' }, ({ url }) => work({ url, broker }), cli),
      );
    }),
  );
