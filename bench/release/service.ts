// The work around a conversion: doors, callbacks and the store.
import { mkdtemp } from 'node:fs/promises';
import { join } from 'node:path';
import type { Contender, Row } from '../compare.ts';
import { claiming, LONG_QUEUE, PRODUCTS, withQueue, type Store as QueueStore } from '../service/claims.ts';
import { together } from '../service/client.ts';
import { cluster, embedded, embeddedWithBroker, type Deployment } from '../service/deployments.ts';
import { amqp, rest, soap, type Convert } from '../service/doors.ts';
import { slowStatusCall, withCallbacks } from '../service/latency.ts';
import { CALLS, STORED_JOBS, withStore, type Store } from '../service/store.ts';
import { checkTiny } from '../service/tiny.ts';
import { sized } from '../size.ts';
import { race, releaseRow, withBoth, type Both } from './builds.ts';

const CLIENTS = sized(16, 1);
const JOBS_EACH = sized(3, 1);
// V8 takes some hundred jobs to compile their path, which the doors share.
const WARM_UP_BATCHES = sized(2, 0);
const DEPLOYS = Object.entries(
  sized<Record<string, typeof cluster>>({ embedded: embeddedWithBroker, cluster }, { embedded: embeddedWithBroker }),
);
const DOORS = Object.entries({ REST: rest, SOAP: soap, AMQP: amqp });

async function warmBatch(convert: Convert): Promise<Contender<Buffer>> {
  async function run(): Promise<Buffer> {
    let last: Buffer = Buffer.alloc(0);
    await together(CLIENTS, async () => {
      for (let count = 0; count < JOBS_EACH; count++) last = await convert();
    });
    return last;
  }
  for (let count = 0; count < WARM_UP_BATCHES; count++) await run();
  return { run, check: checkTiny };
}

async function deploymentRows(name: string, both: Both<Deployment>): Promise<Row[]> {
  const rows: Row[] = [];
  for (const [door, open] of DOORS) {
    const title = `${CLIENTS * JOBS_EACH} tiny jobs, ${CLIENTS} clients, ${door}, ${name}`;
    // At the tiny size both are one deployment, whose queue of replies can have only one reader.
    const first = await open(both[0]);
    rows.push(await race(title, [first, both[0] === both[1] ? first : await open(both[1])], warmBatch));
  }
  const title = `One tiny job, submission to callback, ${name}`;
  return [...rows, await withCallbacks((calledBack) => race(title, both, calledBack))];
}

export async function doorRows(commands: Both<string>, folder: string): Promise<Row[]> {
  const rows: Row[] = [];
  for (const [name, deploy] of DEPLOYS) {
    const measured = await withBoth<Deployment, Row[]>(
      commands,
      (cli, use) => deploy(folder, use, cli),
      (both) => deploymentRows(name, both),
    );
    rows.push(...measured);
  }
  return rows;
}

/** One build after the other, since each keeps all cores busy for as long as it runs. */
export async function statusRows([ours, released]: Both<string>, folder: string): Promise<Row[]> {
  const measure = (cli: string): Promise<number> => embedded(folder, slowStatusCall, cli);
  return [
    releaseRow('Status call, 99th percentile, all converters busy', await measure(ours), await measure(released)),
  ];
}

export function storeRows(commands: Both<string>, folder: string): Promise<Row[]> {
  return withBoth<Store, Row[]>(
    commands,
    async (cli, use) => withStore(await mkdtemp(join(folder, 'store-')), STORED_JOBS, use, cli),
    async (stores) => {
      const rows: Row[] = [];
      for (const [name, contender] of CALLS) {
        rows.push(await race(`${name}, ${STORED_JOBS.toLocaleString('en')} jobs stored`, stores, contender));
      }
      return rows;
    },
  );
}

export async function claimRows(commands: Both<string>, folder: string): Promise<Row[]> {
  const rows: Row[] = [];
  for (const product of PRODUCTS) {
    const row = await withBoth<QueueStore, Row>(
      commands,
      (cli, use) => withQueue(folder, { product, ...LONG_QUEUE }, use, cli),
      (stores) => race(`Claiming, 100,000 jobs of 1,000 clients, ${product}`, stores, claiming),
    );
    rows.push(row);
  }
  return rows;
}
