import { addClient, accepted, bearer, statusOf, upload, type Client } from '../access/clients.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { createDatabase } from '../support/cluster.ts';
import { thaw } from '../support/converter.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { download, form, NOTE, post, type JobView } from '../support/rest.ts';
import { until } from '../support/until.ts';
import { createLogger } from '../../src/logging.ts';
import { readSettings } from '../../src/settings.ts';
import { openStore, type Store } from '../../src/store/store.ts';

const own = stoppedIn(afterEach);

async function submitAs(gateway: Gateway, client: Client, count: number, priority = 'normal') {
  const ids: string[] = [];
  while (ids.length < count) ids.push((await accepted(gateway, client, '/v1/jobs', form([NOTE], { priority }))).id);
  return ids;
}

const resultOf = (gateway: Gateway, client: Client, id: string) =>
  download(`${gateway.url}/v1/jobs/${id}/result`, { ...bearer(client), prefer: 'wait=60' });

describe.each(['SQLite', 'PostgreSQL'])('on %s', (product) => {
  const shared = stoppedIn(afterAll);
  let gateway: Gateway;
  let env: Record<string, string>;
  let bulk: Client, desk: Client, mailroom: Client;

  beforeAll(async () => {
    const database = product === 'SQLite' ? undefined : await shared(createDatabase());
    const settings = database && { DOCGATE_DATABASE_URL: database.url };
    gateway = await shared(startGateway({ ...settings, DOCGATE_WORKERS: '0' }));
    env = { ...settings, DOCGATE_DATA_DIR: gateway.dataDir };
    [bulk, desk, mailroom] = [
      await addClient(env, 'bulk'),
      await addClient(env, 'desk'),
      await addClient(env, 'mailroom'),
    ];
    await until(async () => (await statusOf(`${gateway.url}/v1/jobs`)) === 401);
    await until(async () => (await statusOf(`${gateway.url}/v1/jobs`, bearer(mailroom))) === 200);
  });

  /** The store as a worker has it. Claims made through it stay running until they are ended. */
  async function workerStore(more = {}): Promise<Store> {
    const store = await openStore(readSettings({ ...env, ...more }), createLogger('silent'), 'worker');
    await own({
      async stop() {
        const { jobs } = await store.list.page({ limit: 100, sort: 'createdAt' });
        for (const { id } of jobs) await store.jobs.cancel(id);
        await store.database.close();
      },
    });
    return store;
  }

  test('a free converter goes to the client that holds the fewest, and one alone gets all', async () => {
    const { leases } = await workerStore();
    const claimOne = async () => (await leases.claim())!.job;
    await submitAs(gateway, bulk, 6, 'high');
    const first = [await claimOne(), await claimOne(), await claimOne()];
    await submitAs(gateway, desk, 4);
    const later = [await claimOne(), await claimOne(), await claimOne(), await claimOne(), await claimOne()];

    expect(first.map((job) => job.client)).toEqual(['bulk', 'bulk', 'bulk']);
    expect(later.map((job) => job.client)).toEqual(['desk', 'desk', 'desk', 'bulk', 'desk']);
  });

  test('claims at the same moment keep to DOCGATE_MAX_RUNNING', async () => {
    const { leases, turns } = await workerStore({ DOCGATE_MAX_RUNNING: '2' });
    await submitAs(gateway, bulk, 6);
    await submitAs(gateway, desk, 1);
    expect(await turns.countClaimable()).toBe(3);

    const claims = await Promise.all(Array.from({ length: 7 }, () => leases.claim()));

    expect(claims.flatMap((claim) => claim?.job.client ?? []).sort()).toEqual(['bulk', 'bulk', 'desk']);
    expect(await turns.countClaimable()).toBe(0);
  });

  test('a job whose converter crashed pauses, and lets the next one by', async () => {
    const { leases } = await workerStore();
    const [crashed, next] = await submitAs(gateway, bulk, 2);
    await leases.retry((await leases.claim())!.job, 'it crashed.', 60_000);

    expect((await leases.claim())?.job.id).toBe(next);
    expect(await leases.claim()).toBeUndefined();
    expect(await accepted(gateway, bulk, `/v1/jobs/${crashed}/cancel`)).toMatchObject({ attempts: 1 });
    await accepted(gateway, bulk, `/v1/jobs/${crashed}/retry`);
    expect((await leases.claim())?.job.id).toBe(crashed);
  });

  test("one converter goes round the clients, and priority orders only a client's own jobs", async () => {
    const backlog = await submitAs(gateway, bulk, 4, 'high');
    const [ordinary] = await submitAs(gateway, desk, 1);
    const [urgent] = await submitAs(gateway, desk, 1, 'high');
    const [letter] = await submitAs(gateway, mailroom, 1);
    await gateway.restart({ DOCGATE_WORKERS: '1' });
    await resultOf(gateway, bulk, backlog[3]!);
    await gateway.logged('job started', { jobId: backlog[3] });

    const started = gateway.logs.filter(({ msg }) => msg === 'job started').map(({ jobId }) => jobId);
    // A job still counts as running while its result is stored, so neighbours may swap.
    expect(started.slice(0, 3)).toEqual([backlog[0], urgent, letter]);
    expect(started.indexOf(ordinary)).toBeLessThan(started.indexOf(backlog[3]));
  });
});

test('a client at DOCGATE_MAX_RUNNING leaves the other converter to others, and its jobs go on afterwards', async () => {
  const gateway = await own(startGateway({ DOCGATE_WORKERS: '2', DOCGATE_MAX_RUNNING: '1' }));
  const env = { DOCGATE_DATA_DIR: gateway.dataDir };
  const [bulk, desk] = [await addClient(env, 'bulk'), await addClient(env, 'desk')];
  await until(async () => (await statusOf(`${gateway.url}/v1/jobs`)) === 401);
  await until(async () => (await statusOf(`${gateway.url}/v1/jobs`, bearer(desk))) === 200);
  const long = { name: 'long.txt', content: 'A line of text\n'.repeat(40_000) };
  const { id } = await accepted(gateway, bulk, '/v1/jobs', form([long]));
  const pid = Number((await gateway.logged('job started', { jobId: id })).converterPid);
  process.kill(pid, 'SIGSTOP');
  let waiting: string[];
  try {
    waiting = await submitAs(gateway, bulk, 3);
    await resultOf(gateway, desk, (await submitAs(gateway, desk, 1))[0]!);
    const listed = await download(`${gateway.url}/v1/jobs?state=queued`, bearer(bulk));
    expect((JSON.parse(listed.toString()) as { jobs: JobView[] }).jobs).toHaveLength(3);
  } finally {
    thaw(pid);
  }
  for (const next of waiting) await resultOf(gateway, bulk, next);
});

test('DOCGATE_MAX_STORED holds each client to its own share, wherever it uploads', async () => {
  const gateway = await own(startGateway({ DOCGATE_WORKERS: '0', DOCGATE_MAX_STORED: '10KiB' }));
  const env = { DOCGATE_DATA_DIR: gateway.dataDir };
  const [bulk, desk] = [await addClient(env, 'bulk'), await addClient(env, 'desk')];
  await until(async () => (await statusOf(`${gateway.url}/v1/jobs`)) === 401);
  await until(async () => (await statusOf(`${gateway.url}/v1/jobs`, bearer(desk))) === 200);
  const file = (size: number) => ({ name: 'a.txt', content: 'a'.repeat(size) });
  const send = (path: string, ...sizes: number[]) => post(gateway, path, form(sizes.map(file)), bearer(bulk));

  const tooLarge = await send('/v1/jobs', 6000, 6000);
  expect([tooLarge.status, await tooLarge.text()]).toEqual([413, expect.stringContaining('DOCGATE_MAX_STORED')]);
  const together = await Promise.all(Array.from({ length: 6 }, () => send('/v1/jobs', 4000)));
  expect(together.map(({ status }) => status).sort()).toEqual([202, 202, 429, 429, 429, 429]);

  const collection = await accepted(gateway, bulk, '/v1/collections', { typeId: 'generic' });
  for (const path of ['/v1/files', `/v1/collections/${collection.id}/elements`]) {
    const refused = await post(gateway, path, form([file(4000)]), { ...bearer(bulk), 'if-match': '*' });
    expect([refused.status, await refused.text()]).toEqual([429, expect.stringContaining('DOCGATE_MAX_STORED')]);
  }
  await upload(gateway, desk, 'a'.repeat(9000));

  const { id } = (await together.find(({ ok }) => ok)!.json()) as JobView;
  await statusOf(`${gateway.url}/v1/jobs/${id}`, bearer(bulk), 'DELETE');
  expect((await send('/v1/jobs', 4000)).status).toBe(202);
});
