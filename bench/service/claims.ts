import { join } from 'node:path';
import { CompiledQuery } from 'kysely';
import { alternate, within, type Contender, type Row } from '../compare.ts';
import { withGateway } from '../gateway.ts';
import { sized } from '../size.ts';
import { callJson } from './client.ts';
import { withDatabase } from './deployments.ts';
import { TINY_INPUT } from './tiny.ts';

const CLAIMS = sized(300, 1);
const CONVERTERS = 8;

/** The little of the built store that this suite calls. A claim has no door of its own to be timed through. */
interface Store {
  database: { run(work: (db: Queries) => Promise<unknown>): Promise<unknown>; close(): Promise<void> };
  leases: { claim(): Promise<{ job: { id: string } } | undefined> };
  jobs: { cancel(id: string): Promise<unknown> };
}

interface Queries {
  executeQuery(query: object): Promise<{ rows: object[] }>;
}

async function openBuiltStore(env: Record<string, string>): Promise<Store> {
  const built = (path: string): Promise<unknown> => import(new URL(`../../../dist/${path}`, import.meta.url).href);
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

async function queueOf(env: Record<string, string>, jobs: number, clients: number): Promise<Store> {
  await withGateway({ ...env, DOCGATE_WORKERS: '0' }, ({ url }) =>
    callJson(`${url}/v1/jobs`, { inputs: [TINY_INPUT] }),
  );
  const store = await openBuiltStore(env);
  await store.database.run((db) => fillQueue(db, jobs, clients));
  return store;
}

/** Keeps as many jobs running as a worker with eight converters would. */
function claiming({ leases, jobs }: Store): Contender<{ job: { id: string } } | undefined> {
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

async function compare(product: string, long: Record<string, string>, short: Record<string, string>): Promise<Row> {
  const stores = [await queueOf(long, sized(100_000, 20), 1000), await queueOf(short, CLAIMS + 10, 1)] as const;
  try {
    const [ours, theirs] = await alternate(CLAIMS, claiming(stores[0]), claiming(stores[1]));
    return within(`Claiming, 100,000 jobs of 1,000 clients, ${product}`, "one client's short queue", ours, theirs, 1.5);
  } finally {
    for (const store of stores) await store.database.close();
  }
}

export async function run(folder: string): Promise<Row[]> {
  const inFolder = (name: string): Record<string, string> => ({ DOCGATE_DATA_DIR: join(folder, name) });
  const sqlite = await compare('SQLite', inFolder('long'), inFolder('short'));
  const postgres = await withDatabase((long) =>
    withDatabase((short) =>
      compare(
        'PostgreSQL',
        { ...inFolder('long-pg'), DOCGATE_DATABASE_URL: long },
        { ...inFolder('short-pg'), DOCGATE_DATABASE_URL: short },
      ),
    ),
  );
  return [sqlite, postgres];
}
