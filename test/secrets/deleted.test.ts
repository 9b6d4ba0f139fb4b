import { stoppedIn } from '../support/cleanup.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { startReceiver } from '../support/receiver.ts';
import { ended, inline, NOTE, post, submit } from '../support/rest.ts';
import { until } from '../support/until.ts';
import { allBytes, LOCKING_TEMPLATE, markersIn, putTemplate, querySqlite, secretRequest } from './search.ts';

const shared = stoppedIn(afterAll);
const own = stoppedIn(afterEach);
let gateway: Gateway;

beforeAll(async () => {
  gateway = await shared(startGateway({ DOCGATE_ORPHAN_AGE: '4s' }));
});

const remove = async (path: string) => expect((await fetch(gateway.url + path, { method: 'DELETE' })).ok).toBe(true);
const query = (sql: string) => querySqlite(gateway.dataDir, sql);
const nothingLeftIn = ({ dataDir }: Gateway) =>
  until(() => markersIn(allBytes(dataDir)).length === 0).catch(() => expect(markersIn(allBytes(dataDir))).toEqual([]));

async function markedRequest(receiverUrl: string) {
  const { inputs, parameters, callback } = await secretRequest(receiverUrl);
  return {
    inputs: [...inputs, inline({ name: 'hush-name.txt', content: 'hush-content' })],
    parameters,
    reference: 'hush-reference.',
    callback: { ...callback, url: callback.url.replace('/done', '/hush-path') },
  };
}

test('a deleted job leaves no marker in the data directory, and its pending callback still arrives', async () => {
  const receiver = await own(startReceiver({ status: 503, headers: { 'retry-after': '1' } }));
  const { id } = await submit(gateway, await markedRequest(receiver.url));
  await receiver.received();
  expect(markersIn(allBytes(gateway.dataDir))).toEqual(['hush-content', 'hush-name', 'hush-path', 'hush-reference']);
  await remove(`/v1/jobs/${id}`);
  receiver.answer(204);
  await nothingLeftIn(gateway);
  const { path, headers, body } = await until(() => receiver.calls.find((call) => !call.body.includes('hush-name')));
  expect([path, headers['x-token']]).toEqual(['/hush-path?token=hush-query', 'hush-header']);
  expect(JSON.parse(body).data).toMatchObject({ id, state: 'succeeded', reference: 'hush-reference.', inputs: [] });
  await until(() => !allBytes(gateway.dataDir).includes(receiver.url), 'the delivery to go');
});

test('while the callback of a deleted job is pending, it has no marker', async () => {
  const receiver = await own(startReceiver({ status: 503, headers: { 'retry-after': '3600' } }));
  const { id } = await submit(gateway, { ...(await markedRequest(receiver.url)), parameters: { password: 'wrong' } });
  await gateway.logged('notification failed', { jobId: id });
  await remove(`/v1/jobs/${id}`);
  await nothingLeftIn(gateway);
  expect(await query(`select state from deliveries where job_id = '${id}'`)).toEqual(['pending']);
});

test('the encrypted password goes too when its job ends', async () => {
  const { inputs, parameters } = await secretRequest('');
  const { id } = await submit(gateway, { inputs, parameters, open: true });
  const [sealed] = (await query(`select secrets from jobs where id = '${id}'`)) as string[];
  expect(allBytes(gateway.dataDir)).toContain(sealed);
  await post(gateway, `/v1/jobs/${id}/complete`);
  expect((await ended(gateway, id)).state).toBe('succeeded');
  await until(() => !allBytes(gateway.dataDir).includes(sealed!), 'the password to go');
});

test('definitions and layouts go once nothing names them', async () => {
  await putTemplate(gateway.url, 'locking', LOCKING_TEMPLATE);
  const { id } = await submit(gateway, { template: 'locking', inputs: [inline(NOTE)] });
  const [hash] = await query(`select definition from jobs where id = '${id}'`);
  const definitions = () => query(`select hash from definitions where hash = '${hash}'`);
  const upload = await fetch(`${gateway.url}/v1/files?name=note.txt`, { method: 'POST', body: NOTE.content as string });
  const contentURI = `${gateway.url}/v1/files/${((await upload.json()) as { fileId: string }).fileId}`;
  const specification = { type: 'compositePaged', pageSequences: [{ contentURI, pageIndices: [0] }] };
  const created = await post(gateway, '/v1/collections', { typeId: 'generic', elements: [{ specification }] });
  const collection = (await created.json()) as { id: string };
  await until(async () => (await query('select id from layouts')).length === 1, 'the layout');
  for (const job of await query('select id from jobs where dossier is not null')) await remove(`/v1/jobs/${job}`);

  // By the time that an unused one has gone, these two have been looked at and kept.
  await query("insert into layouts values ('unused', '') returning id");
  await until(async () => !(await query('select id from layouts')).includes('unused'), 'the unused layout to go');
  expect([(await query('select id from layouts')).length, await definitions()]).toEqual([1, [hash]]);

  await remove(`/v1/collections/${collection.id}`);
  await remove(`/v1/jobs/${id}`);
  await until(async () => (await query('select id from layouts')).length + (await definitions()).length === 0);
  const again = await submit(gateway, { template: 'locking', inputs: [inline(NOTE)] });
  expect((await ended(gateway, again.id)).state).toBe('succeeded');
});

test('retention leaves no marker in the data directory', async () => {
  const [brief, receiver] = await Promise.all([own(startGateway({ DOCGATE_RETENTION: '1s' })), own(startReceiver())]);
  const { id } = await submit(brief, await markedRequest(receiver.url));
  expect(markersIn(allBytes(brief.dataDir))).toContain('hush-name');
  await until(async () => (await fetch(`${brief.url}/v1/jobs/${id}`)).status !== 200, 'the job to expire');
  await nothingLeftIn(brief);
});
