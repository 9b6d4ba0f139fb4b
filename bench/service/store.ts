import { randomInt } from 'node:crypto';
import { join } from 'node:path';
import { alternate, within, type Contender, type Row } from '../compare.ts';
import { convertOver, withGateway } from '../gateway.ts';
import { sized } from '../size.ts';
import { call, callJson, expectState, type Job } from './client.ts';
import { cloneJobs } from './clone-jobs.ts';
import { checkTiny, TINY, TINY_INPUT } from './tiny.ts';

export const STORED_JOBS = sized(100_000, 40);
// The "empty" store has this many, so that both list as much.
const PAGE = 20;

export interface Store {
  url: string;
  jobIds: string[];
}

interface Page {
  jobs: Job[];
}

export async function withStore<T>(
  dataDir: string,
  jobs: number,
  work: (store: Store) => Promise<T>,
  cli?: string,
): Promise<T> {
  const settings = { DOCGATE_DATA_DIR: dataDir };
  const [original] = await withGateway(
    settings,
    async (gateway) => {
      await convertOver(gateway, [TINY]);
      return (await callJson<Page>(`${gateway.url}/v1/jobs`)).jobs;
    },
    cli,
  );
  const jobIds = cloneJobs(dataDir, original?.id ?? '', jobs - 1);
  if (jobIds.length !== jobs) throw new Error(`The store has ${jobIds.length} jobs, not ${jobs}.`);
  return withGateway(settings, ({ url }) => work({ url, jobIds }), cli);
}

function polling({ url, jobIds }: Store): Contender<Job> {
  return {
    run: () => callJson(`${url}/v1/jobs/${jobIds[randomInt(jobIds.length)]}`),
    check: (job) => expectState(job, 'succeeded'),
  };
}

function listing({ url }: Store): Contender<Page> {
  return {
    run: () => callJson(`${url}/v1/jobs?limit=${PAGE}`),
    check({ jobs }: Page): void {
      if (jobs.length !== PAGE) throw new Error(`The page has ${jobs.length} jobs, not ${PAGE}.`);
    },
  };
}

function accepting({ url }: Store): Contender<Job> {
  return {
    run: () => callJson(`${url}/v1/jobs`, { inputs: [TINY_INPUT] }),
    // This also keeps one job's conversion out of the next one's time.
    check: async ({ id }) => checkTiny(await call(`${url}/v1/jobs/${id}/result`, { prefer: 'wait=60' })),
  };
}

// Accepting comes last, because it fills the empty store.
export const CALLS: [name: string, contender: (store: Store) => Contender, runs: number][] = [
  ['Polling', polling, 300],
  ['Listing', listing, 100],
  ['Accepting', accepting, 30],
];

export function run(folder: string): Promise<Row[]> {
  return withStore(join(folder, 'full'), STORED_JOBS, (full) =>
    withStore(join(folder, 'empty'), PAGE, async (empty) => {
      const rows: Row[] = [];
      for (const [name, contender, runs] of CALLS) {
        const [ours, theirs] = await alternate(runs, contender(full), contender(empty));
        rows.push(
          within(`${name}, ${STORED_JOBS.toLocaleString('en')} jobs stored`, 'an empty store', ours, theirs, 1.5),
        );
      }
      return rows;
    }),
  );
}
