import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'libsql';
import { DocgateClient } from '../../src/client/client.ts';
import { SecretKey } from '../../src/store/keys/secret-key.ts';
import { document, envelope, send } from '../soap/client.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { startReceiver, type Answer } from '../support/receiver.ts';
import { form, inline, NOTE, post, submit } from '../support/rest.ts';
import { until } from '../support/until.ts';

// Every secret here begins with "hush".
const headers = { Authorization: 'Bearer hush', Common: 'hush, too' };
const ARRIVED = { authorization: 'Bearer hush', common: 'hush, too' };
const XML_HEADERS =
  '<headers><Authorization> Bearer hush </Authorization><header name="Common">hush, too</header></headers>';
const inputs = [inline(NOTE)];

const shared = stoppedIn(afterAll);
const own = stoppedIn(afterEach);
let gateway: Gateway;
let client: DocgateClient;

beforeAll(async () => {
  gateway = await shared(startGateway({ DOCGATE_LOG_LEVEL: 'debug' }));
  client = new DocgateClient(gateway.url);
});

const receiverOf = (...answers: Answer[]) => own(startReceiver(...answers));
const redirect = (location: string): Answer => ({ status: 302, headers: { location } });
const postXml = (path: string, body: string) =>
  fetch(gateway.url + path, { method: 'POST', body, headers: { 'content-type': 'application/xml' } });

/** The tables that hold this text anywhere, be it encrypted. */
function tablesWith(secret: string): string[] {
  const key = new SecretKey(readFileSync(join(gateway.dataDir, 'secret.key'), 'utf8'));
  const decrypted = (text: string) => text.replace(/sealed:\w+:([\w+/=]+)/g, (_all, sealed) => key.decrypt(sealed)!);
  const database = new Database(join(gateway.dataDir, 'docgate.db'), { readonly: true });
  const tables = database.prepare("select name from sqlite_master where type = 'table'").all() as { name: string }[];
  const holding = tables.filter(({ name }) =>
    decrypted(JSON.stringify(database.prepare(`select * from "${name}"`).all())).includes(secret),
  );
  database.close();
  return holding.map(({ name }) => name).sort();
}

function settled(id: string, count = 1) {
  return until(async () => {
    const deliveries = await client.listDeliveries(id);
    return deliveries.length === count && deliveries.every(({ state }) => state !== 'pending') && deliveries;
  }, 'the end of the deliveries');
}

async function collectionWith(specification: object) {
  const response = await post(gateway, '/v1/collections', { typeId: 'generic', elements: [{ specification }] });
  expect(response.status).toBe(201);
  return (await response.json()) as { id: string };
}

const CALLBACKS: Record<string, (url: string) => Promise<unknown>> = {
  JSON: (url) => client.submit({ inputs, callback: { url, headers } }),
  'a URL that has credentials too': (url) =>
    client.submit({ inputs, callback: { url: url.replace('//', '//user:hush@'), headers } }),
  XML: (url) =>
    postXml(
      '/v1/jobs',
      `<job><inputs><input><name>a.txt</name><contentBase64>SGkK</contentBase64></input></inputs><callback><url>${url}</url>${XML_HEADERS}</callback></job>`,
    ),
  'a form': (url) =>
    submit(
      gateway,
      form([NOTE], {
        callbackUrl: url,
        'callbackHeader.Authorization': headers.Authorization,
        'callbackHeader.Common': headers.Common,
      }),
    ),
  SOAP: (url) => {
    const pairs = Object.entries(headers).map(
      ([name, value]) => `<header><name>${name}</name><value>${value}</value></header>`,
    );
    const callback = `<callback><url>${url}</url><format>soap11</format>${pairs.join('')}</callback>`;
    return send(gateway.url, envelope('submit', document('a.txt', 'SGkK') + callback));
  },
  PATCH: async (url) => {
    const { id } = await client.submit({ inputs, open: true });
    await client.json('PATCH', `/v1/jobs/${id}`, { json: { callback: { url, headers } } });
    await client.complete(id);
  },
  'a retry': async (url) => {
    const { id } = await client.submit({ inputs, open: true });
    await client.cancel(id);
    await client.retry(id, undefined, { url, headers });
  },
  'an export': async (url) => {
    const { fileId } = await client.upload(NOTE);
    const { id } = await collectionWith({ type: 'artifact', contentURI: fileId });
    await client.exportCollection(id, { callback: { url, headers } });
  },
};

test.each(Object.keys(CALLBACKS))('a callback carries the headers from %s', async (way) => {
  const receiver = await receiverOf();
  await CALLBACKS[way]!(receiver.url);
  const [call] = await receiver.received();
  expect(call!.headers).toMatchObject({ ...ARRIVED, 'webhook-signature': expect.any(String) });
  expect(call!.body).not.toContain('hush,');
});

const INPUTS: Record<string, (url: string) => Promise<unknown>> = {
  JSON: (url) => client.submit({ inputs: [{ url, headers }], open: true }),
  XML: (url) =>
    postXml('/v1/jobs', `<job><open>true</open><inputs><input><url>${url}</url>${XML_HEADERS}</input></inputs></job>`),
  'an added input': async (url) => client.addInput((await client.submit({ open: true })).id, { url, headers }),
  'an artifact': (contentURI) => collectionWith({ type: 'artifact', contentURI, headers }),
  'a page sequence': (contentURI) =>
    collectionWith({ type: 'compositePaged', pageSequences: [{ contentURI, headers }] }),
  'a collection in XML': (url) =>
    postXml(
      '/v1/collections',
      `<collection><typeId>generic</typeId><elements><element><specification><type>artifact</type><contentURI>${url}</contentURI>${XML_HEADERS}</specification></element></elements></collection>`,
    ),
};

test.each(Object.keys(INPUTS))('a URL is fetched with the headers from %s, which are never stored', async (way) => {
  await until(() => tablesWith(headers.Common).length === 0, 'the erasure of earlier headers');
  const source = await receiverOf(200);
  await INPUTS[way]!(`${source.url}/a.txt`);
  expect(source.calls).toMatchObject([{ method: 'GET', headers: ARRIVED }]);
  expect(tablesWith(headers.Common)).toEqual([]);
});

test('headers follow a redirect within their origin, and no further', async () => {
  const source = await receiverOf();
  const other = await receiverOf(redirect(`${source.url}/back`));
  source.answer(redirect('/moved'), redirect(other.url), 200);
  await client.submit({ inputs: [{ url: source.url, headers }], open: true });
  const seen = [...source.calls, ...other.calls].map(({ path, headers }) => [
    path,
    headers.authorization,
    headers.common,
  ]);
  expect(seen).toEqual([
    ['/', ...Object.values(ARRIVED)],
    ['/moved', ...Object.values(ARRIVED)],
    ['/back', undefined, undefined],
    ['/', undefined, undefined],
  ]);
});

test('headers are kept for the replay of a failed delivery, erased once it is delivered, and then asked for', async () => {
  const receiver = await receiverOf(410, 204);
  const { id } = await client.submit({ inputs, callback: { url: receiver.url, headers: { 'X-Key': 'hush-first' } } });
  const [delivery] = await settled(id);
  const replay = (body?: object) => post(gateway, `/v1/jobs/${id}/deliveries/${delivery!.id}/replay`, body);
  expect([delivery!.state, tablesWith('hush-first')]).toEqual(['failed', ['deliveries']]);

  await replay();
  await settled(id);
  expect(tablesWith('hush-first')).toEqual([]);
  const refusal = await replay();
  expect([refusal.status, await refusal.text()]).toEqual([409, expect.stringContaining('X-Key')]);

  await replay({ headers: { 'X-Key': 'hush-second' } });
  expect(JSON.stringify([await settled(id), await client.getJob(id)])).not.toContain('hush');
  expect(receiver.calls.map(({ headers }) => headers['x-key'])).toEqual(['hush-first', 'hush-first', 'hush-second']);
  expect(tablesWith('hush-second')).toEqual([]);
});

test('a job keeps its headers for as long as it can be retried', async () => {
  const receiver = await receiverOf();
  const callback = { url: receiver.url, headers: { 'X-Key': 'hush-retry' } };
  const { id } = await client.submit({ inputs, callback, open: true });
  await client.cancel(id);
  await settled(id);
  expect(tablesWith('hush-retry')).toEqual(['jobs']);
  await client.retry(id);
  await settled(id, 2);
  expect(receiver.calls.map(({ headers }) => headers['x-key'])).toEqual(['hush-retry', 'hush-retry']);
  expect(tablesWith('hush-retry')).toEqual([]);
});

test('a repeat with a newer token is the same job', async () => {
  const { url } = await receiverOf();
  const submitWith = (token: string) =>
    client.submit({ inputs, open: true, idempotencyKey: 'same', callback: { url, headers: { 'X-Key': token } } });
  expect((await submitWith('old')).id).toBe((await submitWith('new')).id);
});

test.each([
  [{ Host: 'hush' }, '"Host" is reserved'],
  [{ 'content-length': '0' }, 'reserved'],
  [{ 'Transfer-Encoding': 'hush' }, 'reserved'],
  [{ 'Proxy-Authorization': 'hush' }, 'reserved'],
  [{ 'Webhook-Signature': 'hush' }, 'reserved'],
  [{ Range: 'bytes=0-1' }, 'reserved'],
  [{ 'X-Key': 'hush\r\nHost: other' }, 'without a line break'],
  [{ 'X-Key': 'hush\n' }, 'without a line break'],
  [{ 'X-Key': 'hush€' }, 'ASCII'],
  [{ 'X-Key': 'hush'.repeat(3000) }, '8192'],
  [{ 'Authorization: hush': '' }, 'a name must be'],
  [{ 'X-Key\r\n': 'hush' }, 'a name must be'],
  [{ 'X-Key': 'hush', 'x-key': 'hush' }, 'twice'],
  [Object.fromEntries(Array.from({ length: 21 }, (_, index) => [`X-${index}`, 'hush'])), '20 headers'],
])('bad headers are refused with the cause, and not quoted (%#)', async (bad, cause) => {
  const { url, calls } = await receiverOf();
  for (const request of [{ inputs, callback: { url, headers: bad } }, { inputs: [{ url, headers: bad }] }]) {
    const response = await post(gateway, '/v1/jobs', request);
    const { detail } = (await response.json()) as { detail: string };
    expect([response.status, detail]).toEqual([400, expect.stringContaining(cause)]);
    expect(detail).not.toContain('hush');
  }
  expect(calls).toEqual([]);
});

test.each(['Authorization: hush', '<X-Key>a&hush</X-Key>'])(
  '<headers>%s</headers> is refused, and not quoted',
  async (content) => {
    const { url } = await receiverOf();
    const response = await postXml(
      '/v1/jobs',
      `<job><open>true</open><callback><url>${url}</url><headers>${content}</headers></callback></job>`,
    );
    expect([response.status, await response.text()]).toEqual([400, expect.not.stringContaining('hush')]);
  },
);

test('after all that, the debug log holds no header', () => {
  expect(JSON.stringify(gateway.logs)).toContain('notification delivered');
  expect(JSON.stringify(gateway.logs)).not.toContain('hush');
});
