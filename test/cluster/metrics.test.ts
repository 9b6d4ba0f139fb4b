import { stoppedIn } from '../support/cleanup.ts';
import { createCluster, startWorker, type Cluster, type Worker } from '../support/cluster.ts';
import { mail, UNKNOWN_BYTES } from '../support/documents.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { startReceiver } from '../support/receiver.ts';
import { ended, form, getJob, NOTE, post, result, submit } from '../support/rest.ts';
import { until } from '../support/until.ts';
import { NO_CONVERTERS, ONE_CONVERTER, submitMany } from './client.ts';
import { scrape } from './prometheus.ts';

const shared = stoppedIn(afterAll);
let cluster: Cluster;
let gateway: Gateway;
let worker: Worker;

beforeAll(async () => {
  cluster = await shared(createCluster());
  [gateway, worker] = await Promise.all([
    shared(startGateway({ ...cluster.env, ...NO_CONVERTERS })),
    shared(startWorker({ ...cluster.env, ...ONE_CONVERTER, DOCGATE_WORKER_PORT: '0' })),
  ]);
});

/** The sum over the cluster, as a dashboard takes it. */
async function total(name: string, ...labelValues: string[]): Promise<number> {
  const scrapes = await Promise.all([gateway, worker].map(scrape));
  return scrapes.reduce((sum, metrics) => sum + (metrics.value(name, ...labelValues) ?? 0), 0);
}

test('the depth and age of the queue follow the waiting jobs', async () => {
  await worker.terminate();
  const ids = await submitMany(gateway, 3);
  await submit(gateway, { open: true });
  const since = Date.parse((await getJob(gateway, ids[0]!)).createdAt);
  const waiting = await until(async () => {
    const metrics = await scrape(gateway);
    return metrics.value('docgate_queue_oldest_seconds')! > 0 && metrics;
  });
  const latest = Date.now();

  await worker.restart();
  for (const id of ids) await ended(gateway, id);
  const drained = await scrape(gateway);
  expect(waiting.types).toMatchObject({ docgate_queue_depth: 'gauge', docgate_queue_oldest_seconds: 'gauge' });
  expect(waiting.value('docgate_queue_depth')).toBe(3);
  expect(waiting.value('docgate_queue_oldest_seconds')).toBeLessThanOrEqual((latest - since) / 1000 + 0.01);
  expect([drained.value('docgate_queue_depth'), drained.value('docgate_queue_oldest_seconds')]).toEqual([0, 0]);
});

test('each outcome and each delivery is counted once in the cluster', async () => {
  const counts = () =>
    Promise.all([
      ...['succeeded', 'failed', 'cancelled'].map((state) => total('docgate_jobs_finished_total', state)),
      ...['delivered', 'failed'].map((outcome) => total('docgate_deliveries_total', outcome)),
    ]);
  const before = await counts();
  const [willing, gone] = [await shared(startReceiver()), await shared(startReceiver(410))];
  await submitMany(gateway, 3, { callbackUrl: willing.url });
  await submit(gateway, form([{ name: 'odd.bin', content: UNKNOWN_BYTES }], { callbackUrl: gone.url }));
  const { id } = await submit(gateway, { open: true });
  await Promise.all([1, 2].map(() => post(gateway, `/v1/jobs/${id}/cancel`)));

  await until(() => gateway.logs.filter(({ msg }) => msg.startsWith('notification ')).length === 4);
  expect((await counts()).map((count, at) => count - before[at]!)).toEqual([3, 1, 1, 3, 1]);
});

test('each warning is counted once, by its code', async () => {
  const attachments = { 'one.bin': UNKNOWN_BYTES, 'two.bin': UNKNOWN_BYTES };
  expect((await scrape(worker)).value('docgate_warnings_total', 'UNSUPPORTED_FORMAT')).toBe(0);
  await ended(gateway, (await submit(gateway, form([{ name: 'a.eml', content: mail({ attachments }) }]))).id);
  expect(await total('docgate_warnings_total', 'UNSUPPORTED_FORMAT')).toBe(2);
  expect(await total('docgate_warnings_total', 'TEXT_DIFFERS')).toBe(0);
});

test('steps are timed in seconds', async () => {
  const steps = 'docgate_step_duration_seconds';
  const measure = () => Promise.all([total(`${steps}_count`, 'merge'), total(`${steps}_sum`, 'merge')]);
  const [count, seconds] = await measure();
  const job = await ended(gateway, (await submit(gateway, form([NOTE, NOTE]))).id);
  const [countAfter, secondsAfter] = await measure();

  expect((await scrape(worker)).types[steps]).toBe('histogram');
  expect(countAfter).toBe(count + 1);
  expect(secondsAfter).toBeGreaterThan(seconds);
  expect(secondsAfter - seconds).toBeLessThanOrEqual((Date.parse(job.finishedAt!) - Date.parse(job.createdAt)) / 1000);
});

test('an engine is counted when it starts, and not when it is used again', async () => {
  const page = form([{ name: 'page.html', content: '<h1>Counted</h1>' }]);
  const starts = () => total('docgate_engine_starts_total', 'chromium');
  const counts = [await starts()];
  while (counts.length < 3) {
    await result(gateway, (await submit(gateway, page)).id);
    counts.push(await starts());
  }
  expect(counts).toEqual([0, 1, 1]);
});
