import { mkdtemp } from 'node:fs/promises';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { CompiledQuery } from 'kysely';
import { alternate, within, type Contender, type Row } from '../compare.ts';
import { CLI, withGateway } from '../gateway.ts';
import { sized } from '../size.ts';
import { callJson } from './client.ts';
import { SECRET_KEY, withDatabase } from './deployments.ts';
import { TINY_INPUT } from './tiny.ts';

const CLAIMS = sized(300, 1);
const CONVERTERS = 8;
export const PRODUCTS = ['SQLite', 'PostgreSQL'] as const;
export const LONG_QUEUE = { jobs: sized(100_000, 20), clients: 1000 };
const SHORT_QUEUE = { jobs: CLAIMS + 10, clients: 1 };

interface Queue {
  product: (typeof PRODUCTS)[number];
  jobs: number;
  clients: number;
}

/** The little of the built store that this suite calls. A claim has no door of its own to be timed through. */
export interface Store {
  database: { run(work: (db: Queries) => Promise<unknown>): Promise<unknown>; close(): Promise<void> };
  leases: { claim(): Promise<{ job: { id: string } } | undefined> };
  jobs: { cancel(id: string): Promise<unknown> };
}

interface Queries {
  executeQuery(query: object): Promise<{ rows: object[] }>;
}

async function openBuiltStore(env: Record<string, string>, cli: string): Promise<Store> {
  const built = (path: string): Promise<unknown> => import(new URL(`../${path}`, pathToFileURL(cli)).href);
  const { openStore } = (await built('store/store.js')) as { openStore: (...args: unknown[]) => Promise<Store> };
  const { readSettings } = (await built('settings.js')) as { readSettings: (env: object) => unknown };
  const { createLogger } = (await built('logging.js')) as { createLogger: (level: string) => unknown };
  return openStore(readSettings(env), createLogger('warn'), 'worker');
}

/** Copies the one queued job. Half of the copies are one client's, and the others are spread over the rest. */
async function fillQueue(db: Queries, jobs: number, clients: number): Promise<void> {
  const { rows } = await db.executeQuery(CompiledQuery.raw('select * from jobs'));
  const columns = Object.keys(rows[0] ?? {});
  const changed: Record<string, string> = {
    id: `cast(10000000 + copy as text) || substr(id, 9)`,
    client: `'client-' || cast(case when copy % 2 = 0 then 0 else (copy / 2) % ${clients} end as text)`,
  };
  const insert = `with recursive copies(copy) as (select 1 union all select copy + 1 from copies where copy < ${jobs})
    insert into jobs (${columns.join()})
    select ${columns.map((column) => changed[column] ?? column).join()} from copies cross join jobs`;
  await db.executeQuery(CompiledQuery.raw(insert));
}

/** Runs `work` on a store of its own, in which these jobs are queued. */
export async function withQueue<T>(
  folder: string,
  { product, jobs, clients }: Queue,
  work: (store: Store) => Promise<T>,
  cli = CLI,
): Promise<T> {
  const home = { ...SECRET_KEY, DOCGATE_DATA_DIR: await mkdtemp(join(folder, 'queue-')) };
  async function use(env: Record<string, string>): Promise<T> {
    await withGateway(
      { ...env, DOCGATE_WORKERS: '0' },
      ({ url }) => callJson(`${url}/v1/jobs`, { inputs: [TINY_INPUT] }),
      cli,
    );
    const store = await openBuiltStore(env, cli);
    try {
      await store.database.run((db) => fillQueue(db, jobs, clients));
      return await work(store);
    } finally {
      await store.database.close();
    }
  }
  return product === 'SQLite' ? use(home) : withDatabase((url) => use({ ...home, DOCGATE_DATABASE_URL: url }));
}

/** Keeps as many jobs running as a worker with eight converters would. */
export function claiming({ leases, jobs }: Store): Contender<{ job: { id: string } } | undefined> {
  const running: string[] = [];
  return {
    run: () => leases.claim(),
    async check(claim): Promise<void> {
      if (!claim) throw new Error('No job was claimed.');
      running.push(claim.job.id);
      if (running.length >= CONVERTERS) await jobs.cancel(running.shift() ?? '');
    },
  };
}

export async function run(folder: string): Promise<Row[]> {
  const rows: Row[] = [];
  for (const product of PRODUCTS) {
    const [ours, theirs] = await withQueue(folder, { product, ...LONG_QUEUE }, (long) =>
      withQueue(folder, { product, ...SHORT_QUEUE }, (short) => alternate(CLAIMS, claiming(long), claiming(short))),
    );
    rows.push(
      within(`Claiming, 100,000 jobs of 1,000 clients, ${product}`, "one client's short queue", ours, theirs, 1.5),
    );
  }
  return rows;
}
