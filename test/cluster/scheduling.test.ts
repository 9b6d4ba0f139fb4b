import { stoppedIn } from '../support/cleanup.ts';
import { createCluster, startWorker, type Cluster, type Worker } from '../support/cluster.ts';
import { thaw } from '../support/converter.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { ended, form, getJob, NOTE, post, submit } from '../support/rest.ts';
import { until } from '../support/until.ts';
import { document, envelope, send } from '../soap/client.ts';
import { listed, NO_CONVERTERS, occupy, ONE_CONVERTER, startedBy, submitMany } from './client.ts';

const shared = stoppedIn(afterAll);
const own = stoppedIn(afterEach);
let cluster: Cluster;
let gateway: Gateway;
let worker: Worker;

beforeAll(async () => {
  cluster = await shared(createCluster());
  [gateway, worker] = await Promise.all([
    shared(startGateway({ ...cluster.env, ...NO_CONVERTERS })),
    shared(startWorker({ ...cluster.env, ...ONE_CONVERTER })),
  ]);
});

const workQueue = () => `${cluster.broker.prefix}.work`;
const tickets = async () => (await cluster.broker.channel.checkQueue(workQueue())).messageCount;

async function expectRunOnce(ids: string[]) {
  for (const id of ids) expect(await ended(gateway, id)).toMatchObject({ state: 'succeeded', attempts: 1 });
}

test('high jobs and blocking calls overtake a backlog', async () => {
  const { pid } = await occupy(worker, gateway);
  const backlog = await submitMany(gateway, 4);
  await submitMany(gateway, 1, { priority: 'high' });
  const calls = [
    post(gateway, '/v1/convert', form([NOTE])),
    send(gateway.url, envelope('convert', document(NOTE.name, Buffer.from(NOTE.content)))),
  ];
  const queued = await until(async () => {
    const jobs = await listed(gateway, 'state=queued');
    return jobs.length === 7 && jobs.map(({ id }) => id).reverse();
  });
  thaw(pid);

  expect((await Promise.all(calls)).map(({ status }) => status)).toEqual([200, 200]);
  await expectRunOnce(backlog);
  await worker.logged('job started', { jobId: backlog.at(-1) });
  expect(startedBy(worker).slice(-7)).toEqual([...queued.slice(4), ...backlog]);
});

test('a busy worker leaves the backlog to another', async () => {
  const stuck = await occupy(worker, gateway);
  try {
    const backlog = await submitMany(gateway, 4);
    await until(async () => (await tickets()) >= backlog.length);
    expect((await listed(gateway, 'state=running')).map(({ id }) => id)).toEqual([stuck.id]);

    const other = await own(startWorker({ ...cluster.env, DOCGATE_WORKERS: '2' }));
    await expectRunOnce(backlog);
    await until(() => startedBy(other).length === backlog.length);
    expect((await getJob(gateway, stuck.id)).state).toBe('running');
  } finally {
    thaw(stuck.pid);
  }
  await expectRunOnce([stuck.id]);
});

test('a job that kills its converter three times fails with a reason, and the next one runs', async () => {
  // It takes many seconds, so no attempt ends before its converter does.
  const { id } = await submit(gateway, form([{ name: 'poison.txt', content: 'A line of text\n'.repeat(800_000) }]));
  const next = await submitMany(gateway, 1);
  for (const attempt of [1, 2, 3]) {
    const { converterPid } = await worker.logged('job started', { jobId: id, attempt });
    process.kill(Number(converterPid), 'SIGKILL');
  }

  expect(await ended(gateway, id)).toMatchObject({
    state: 'failed',
    attempts: 3,
    error: { code: 'INTERNAL', message: expect.stringMatching(/3 attempts.*SIGKILL.*poison\.txt/) },
  });
  await expectRunOnce(next);
});

test('a purged queue is refilled from the database', async () => {
  const { pid } = await occupy(worker, gateway);
  const backlog = await submitMany(gateway, 3);
  await until(async () => (await tickets()) >= backlog.length);
  const { messageCount: purged } = await cluster.broker.channel.purgeQueue(workQueue());
  thaw(pid);

  expect(purged).toBeGreaterThanOrEqual(backlog.length);
  await expectRunOnce(backlog);
});
