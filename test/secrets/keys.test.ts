import { readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Webhook } from 'standardwebhooks';
import { accepted, addClient, bearer, clientsCommand, type Client } from '../access/clients.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { createCluster, startWorker } from '../support/cluster.ts';
import { docgate } from '../support/command.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { pdfText } from '../support/pdf.ts';
import { startReceiver, type Call, type Receiver } from '../support/receiver.ts';
import { download, inline, NOTE, post, type JobView } from '../support/rest.ts';
import { until } from '../support/until.ts';
import { allBytes, dumpOf, LOCKING_TEMPLATE, markersIn, putTemplate, secretRequest } from './search.ts';

const DOCGATE_SECRET_KEY = 'a-key-that-all-processes-share-0123456789';
const OTHER_KEY = 'another-key-than-the-right-one-0123456789';
const IDLE = { DOCGATE_WORKERS: '0', DOCGATE_OUTBOUND_ALLOW: '127.0.0.1' };
const ALL_MARKERS = ['hush-header', 'hush-password', 'hush-query', 'hush-template', 'hush-user'];

const own = stoppedIn(afterEach);

const bare = ({ webhookSecret }: Client) => webhookSecret.slice('whsec_'.length);
const get = async <T>(gateway: Gateway, client: Client, path: string) =>
  JSON.parse(String(await download(gateway.url + path, bearer(client)))) as T;
const resultOf = (gateway: Gateway, client: Client, { id }: JobView) =>
  download(`${gateway.url}/v1/jobs/${id}/result`, { ...bearer(client), prefer: 'wait=60' });

/** Leaves a job with a password and a callback, and one whose template has a password. */
async function storeSecrets(gateway: Gateway, client: Client, receiver: Receiver) {
  expect((await putTemplate(gateway.url, 'locking', LOCKING_TEMPLATE, bearer(client))).status).toBe(201);
  return {
    locked: await accepted(gateway, client, '/v1/jobs', await secretRequest(receiver.url)),
    locking: await accepted(gateway, client, '/v1/jobs', { template: 'locking', inputs: [inline(NOTE)] }),
  };
}

function expectWhole({ path, headers, body }: Call, client: Client): void {
  expect([path, headers['x-token']]).toEqual(['/done?token=hush-query', 'hush-header']);
  expect(headers.authorization).toBe(`Basic ${btoa('user:hush-user')}`);
  expect(() => new Webhook(client.webhookSecret).verify(body, headers)).not.toThrow();
}

test('a gateway encrypts with secret.key, moves to DOCGATE_SECRET_KEY, and refuses a wrong key', async () => {
  const [gateway, receiver] = await Promise.all([own(startGateway(IDLE)), own(startReceiver())]);
  const env = { DOCGATE_DATA_DIR: gateway.dataDir };
  const client = await addClient(env, 'archive', '--admin');
  const { locked, locking } = await storeSecrets(gateway, client, receiver);
  const rootSecret = (await docgate(['webhook-secret'], env)).stdout.trim();
  const stored = allBytes(gateway.dataDir);
  expect(markersIn(stored)).toEqual([]);
  for (const secret of [bare(client), rootSecret.slice('whsec_'.length)]) expect(stored).not.toContain(secret);

  await gateway.restart({ DOCGATE_SECRET_KEY });
  await gateway.terminate();
  await rm(join(gateway.dataDir, 'secret.key'));
  const refused = await docgate(['serve'], { ...env, DOCGATE_PORT: '0', DOCGATE_SECRET_KEY: OTHER_KEY });
  expect(refused.code).not.toBe(0);
  expect(refused.stderr).toMatch(/encrypted with the key \w+, but DOCGATE_SECRET_KEY is \w+\. Nothing is lost/);

  await gateway.restart({ DOCGATE_SECRET_KEY, DOCGATE_WORKERS: '1' });
  expect(pdfText(await resultOf(gateway, client, locked))).toContain('Payslip');
  expect(String(await resultOf(gateway, client, locking))).toContain('/Encrypt');
  expectWhole((await receiver.received())[0]!, client);
  expect((await docgate(['webhook-secret'], { ...env, DOCGATE_SECRET_KEY })).stdout.trim()).toBe(rootSecret);
});

test('after a lost key is forgotten, jobs keep their inputs and nothing is sent with a wrong signature', async () => {
  const [gateway, receiver] = await Promise.all([own(startGateway(IDLE)), own(startReceiver())]);
  const env = { DOCGATE_DATA_DIR: gateway.dataDir };
  const client = await addClient(env, 'archive', '--admin');
  const { locked, locking } = await storeSecrets(gateway, client, receiver);
  const callback = { url: `${receiver.url}/plain` };
  const plain = await accepted(gateway, client, '/v1/jobs', { inputs: [inline(NOTE)], callback });
  await gateway.terminate();
  await rm(join(gateway.dataDir, 'secret.key'));
  expect((await docgate(['serve'], { ...env, DOCGATE_PORT: '0' })).stderr).toContain('docgate doctor --forget-key');
  const { stdout } = await docgate(['doctor', '--forget-key'], env);
  expect(stdout).toMatch(/keep their inputs: 2.*docgate clients rotate archive.*template "locking"/s);

  await gateway.restart({ DOCGATE_WORKERS: '1' });
  const deliveryOf = ({ id }: JobView) =>
    until(async () => {
      type Listed = { deliveries: { id: string; attempts: { error: string }[] }[] };
      const [delivery] = (await get<Listed>(gateway, client, `/v1/jobs/${id}/deliveries`)).deliveries;
      return delivery?.attempts[0] && { id: delivery.id, error: delivery.attempts[0].error };
    });
  const waiting = await deliveryOf(plain);
  expect(waiting.error).toContain('docgate clients rotate archive');
  expect((await deliveryOf(locked)).error).toContain('cannot be decrypted');
  expect(receiver.calls).toEqual([]);
  expect(await get(gateway, client, `/v1/jobs/${locking.id}`)).toMatchObject({ error: { code: 'UNKNOWN_TEMPLATE' } });

  const renewed = await clientsCommand(env, 'rotate', 'archive');
  await post(gateway, `/v1/jobs/${plain.id}/deliveries/${waiting.id}/replay`, undefined, bearer(renewed));
  const { body, headers } = (await receiver.received())[0]!;
  expect(new Webhook(renewed.webhookSecret).verify(body, headers)).toMatchObject({ data: { id: plain.id } });
  const { inputs: _inputs, ...again } = await secretRequest(receiver.url);
  await accepted(gateway, renewed, `/v1/jobs/${locked.id}/retry`, again);
  expect(pdfText(await resultOf(gateway, renewed, locked))).toContain('Payslip');
  expectWhole((await receiver.received(2))[1]!, renewed);
});

test('a cluster without a shared key is told so, is encrypted once it has one, and a worker without it works', async () => {
  const [cluster, receiver] = await Promise.all([own(createCluster()), own(startReceiver())]);
  const gateway = await own(startGateway({ ...cluster.env, ...IDLE }));
  const env = { ...cluster.env, DOCGATE_DATA_DIR: gateway.dataDir };
  const client = await addClient(env, 'archive', '--admin');
  const { locked, locking } = await storeSecrets(gateway, client, receiver);
  expect((await gateway.logged('secrets not encrypted')).remedy).toContain('same DOCGATE_SECRET_KEY');
  expect((await docgate(['doctor'], env)).stdout).toMatch(/warn +secrets .*stored unencrypted/);
  expect(markersIn(await dumpOf(cluster.database))).toEqual(ALL_MARKERS);

  // The heartbeat of release 0.1.0, which could not read what is encrypted.
  await cluster.database.query(`insert into workers (id, report, seen_at) values ('old', '{}', ${2 ** 50})`);
  await gateway.restart({ DOCGATE_SECRET_KEY });
  await until(() => gateway.logs.some(({ remedy }) => String(remedy).includes('an earlier release')));
  expect(markersIn(await dumpOf(cluster.database))).toEqual(ALL_MARKERS);
  await cluster.database.query('delete from workers');
  await until(async () => markersIn(await dumpOf(cluster.database)).length === 0, 'the encryption');
  expect(await dumpOf(cluster.database)).not.toContain(bare(client));
  expect((await docgate(['doctor', '--forget-key'], env)).stdout).toMatch(/FAIL +secrets .*The key is not lost/);

  const worker = await own(startWorker(cluster.env));
  await worker.logged('secret key missing');
  expect(pdfText(await resultOf(gateway, client, locked))).toContain('Payslip');
  expect(String(await resultOf(gateway, client, locking))).toContain('/Encrypt');
  expectWhole((await receiver.received())[0]!, client);
  expect(gateway.logs.map(({ remedy }) => remedy).join()).toMatch(/Job passwords are stored unencrypted .*worker on/);
});

test('templates and the URLs in collections are encrypted, and outlast a change of the key', async () => {
  const server = await own(startReceiver(200));
  const gateway = await own(startGateway({ ...IDLE, DOCGATE_SECRET_KEY }));
  const keyFile = join(gateway.dataDir, 'secret.key');
  await putTemplate(gateway.url, 'locking', LOCKING_TEMPLATE);
  const specification = { type: 'artifact', contentURI: `${server.url}/note.txt?token=hush-source` };
  const collection = { typeId: 'generic', elements: [{ specification }] };
  const { id } = await accepted(gateway, {}, '/v1/collections', collection);
  expect(markersIn(allBytes(gateway.dataDir))).toEqual([]);
  await expect(readFile(keyFile)).rejects.toThrow('ENOENT');
  await writeFile(keyFile, `${DOCGATE_SECRET_KEY}\n`);
  await gateway.restart({ DOCGATE_SECRET_KEY: OTHER_KEY });
  await rm(keyFile);
  await gateway.restart({ DOCGATE_SECRET_KEY: OTHER_KEY });
  expect(String(await download(`${gateway.url}/v1/templates/locking`))).toContain('hush-template');
  const shown = String(await download(`${gateway.url}/v1/collections/${id}`));
  expect(JSON.parse(shown)).toMatchObject(collection);
  expect(shown).not.toContain('sealed');
});
