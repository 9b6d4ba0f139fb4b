import { stoppedIn } from '../support/cleanup.ts';
import { converterOf, isAlive, startStuckJob } from '../support/converter.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { pdfText } from '../support/pdf.ts';
import { startReceiver } from '../support/receiver.ts';
import { ended, post, result, submit } from '../support/rest.ts';
import { until } from '../support/until.ts';

const shared = stoppedIn(afterAll);
const own = stoppedIn(afterEach);
let gateway: Gateway;

beforeAll(async () => {
  gateway = await shared(startGateway({ DOCGATE_WORKERS: '1' }));
});

test('cancelling a running job kills its converter, tells the client and frees the worker', async () => {
  const receiver = await own(startReceiver());
  const { id, pid } = await startStuckJob(gateway, { callbackUrl: receiver.url });
  expect((await post(gateway, `/v1/jobs/${id}/cancel`)).ok).toBe(true);

  await until(() => !isAlive(pid));
  expect(JSON.parse((await receiver.received())[0]!.body)).toMatchObject({ type: 'job.cancelled', data: { id } });
  expect((await ended(gateway, (await submit(gateway)).id)).state).toBe('succeeded');
  expect(await ended(gateway, id)).toMatchObject({ state: 'cancelled', attempts: 1, results: [] });
});

test('a job whose converter is killed runs again in a new one', async () => {
  const { id, pid } = await startStuckJob(gateway);
  process.kill(pid, 'SIGKILL');
  expect(pdfText(await result(gateway, id))).toContain('The parcel arrived');
  expect(await ended(gateway, id)).toMatchObject({ state: 'succeeded', attempts: 2 });
});

test('a job beyond its time limit fails with TIMEOUT, and its converter is killed', async () => {
  const hurried = await own(startGateway({ DOCGATE_WORKERS: '1', DOCGATE_JOB_TIMEOUT: '1ms' }));
  const { id } = await submit(hurried);
  expect(await ended(hurried, id)).toMatchObject({
    state: 'failed',
    attempts: 1,
    error: { code: 'TIMEOUT', message: expect.stringContaining('DOCGATE_JOB_TIMEOUT') },
  });
  const pid = await converterOf(hurried, id);
  await until(() => !isAlive(pid));
});
