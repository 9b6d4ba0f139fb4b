import { readSettings } from '../../src/settings.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { startStuckJob, thaw } from '../support/converter.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { pdfText } from '../support/pdf.ts';
import { download, form, getJob, NOTE, post } from '../support/rest.ts';

const shared = stoppedIn(afterAll);
let gateway: Gateway;

beforeAll(async () => {
  gateway = await shared(startGateway({ DOCGATE_WORKERS: '1', DOCGATE_CONVERT_WAIT: '100ms' }));
});

test('the result route answers 202 until the job ends, and a request that waits gets the file', async () => {
  const { id, pid } = await startStuckJob(gateway);
  const url = `${gateway.url}/v1/jobs/${id}/result`;
  const held = download(url, { prefer: 'wait=60' });

  const atOnce = await fetch(url);
  const afterShortWait = await fetch(url, { headers: { prefer: 'wait=1' } });
  const { state } = await getJob(gateway, id);
  thaw(pid);

  expect([state, atOnce.status, afterShortWait.status]).toEqual(['running', 202, 202]);
  expect(atOnce.headers.get('retry-after')).toMatch(/^\d+$/);
  expect(pdfText(await held)).toContain('The parcel arrived');
  expect(await download(url)).toEqual(await held);
});

test('convert hands over to polling when the job takes too long', async () => {
  const { pid } = await startStuckJob(gateway);
  const response = await post(gateway, '/v1/convert', form([NOTE]));
  thaw(pid);

  expect(response.status).toBe(202);
  expect((await fetch(new URL(response.headers.get('location')!, gateway.url))).ok).toBe(true);
});

test('by default a blocking convert answers before a proxy that waits 60 s gives up', () => {
  expect(readSettings({}).convertWait).toBe(50_000);
});
