import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { cp, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Webhook } from 'standardwebhooks';
import { allBytes, dumpOf, LOCKING_TEMPLATE, markersIn, querySqlite } from '../secrets/search.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { createDatabase, type Database } from '../support/cluster.ts';
import { ROOT, run, type Env } from '../support/command.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { pdfText } from '../support/pdf.ts';
import { startReceiver, type Receiver } from '../support/receiver.ts';
import { download, form, post, type JobView } from '../support/rest.ts';
import { until } from '../support/until.ts';

/** What the gateway that wrote the data told its client. See make-data.mjs. */
interface Told extends Record<'succeeded' | 'failed' | 'queued' | 'locked' | 'export' | 'open', JobView> {
  client: { apiKey: string; webhookSecret: string };
  receiver: string;
  collection: { id: string };
}

const STORED = join(ROOT, 'test/compatibility/stored');
const PUBLIC_URL = 'http://docgate.example';
const SECRET_KEY = 'a-key-that-all-processes-share-0123456789';
// However old the data has grown, nothing of it is due to be swept.
const AGELESS = { DOCGATE_RETENTION: '36500d', DOCGATE_OPEN_TIMEOUT: '36500d' };
// In a process of its own: the driver lets go of the file only when that ends.
const RUN_IN_SQLITE = `const [, driver, file, sql] = process.argv; new (require(driver))(file).exec(sql)`;

/** The receiver has another port each time. */
function moveReceiver(from: string, to: string): string {
  const moved = (column: string) => `${column} = replace(${column}, '${from}', '${to}')`;
  return `update jobs set ${moved('targets')}; update deliveries set ${moved('target')}, ${moved('receiver')}`;
}

/** Secrets of kinds that the stored data has no example of, written as its release wrote them. */
const MORE_SECRETS = [
  `insert into templates values ('locking', '${LOCKING_TEMPLATE}', null)`,
  `insert into definitions values ('unused', '{"steps":[{"step":"encrypt","with":{"password":"hush-template"}}]}')`,
  `update jobs set targets = replace(targets, '/failed', '/failed?token=hush-query')`,
  `update deliveries set target = replace(target, '/failed', '/failed?token=hush-query')`,
  `update deliveries set job = replace(job, '/failed', '/failed?token=hush-query')`,
].join(';');

const cases = readdirSync(STORED).flatMap((version) => ['sqlite', 'postgres'].map((kind) => [version, kind]));

describe.each(cases)('what docgate %s stored in %s', (version, kind) => {
  const folder = join(STORED, version, kind);
  const told = JSON.parse(readFileSync(join(folder, 'told.json'), 'utf8')) as Told;
  const key = { authorization: `Bearer ${told.client.apiKey}` };
  const started = stoppedIn(afterAll);
  let gateway: Gateway;
  let receiver: Receiver;
  let database: Database | undefined;

  async function restore(dataDir: string, change: string): Promise<Env> {
    database = kind === 'postgres' ? await started(createDatabase()) : undefined;
    const driver = join(ROOT, 'node_modules/libsql');
    const outcome = database
      ? await run('psql', ['-Xq', '-v', 'ON_ERROR_STOP=1', '-1f', join(folder, 'dump.sql'), '-c', change, database.url])
      : await run(process.execPath, ['-e', RUN_IN_SQLITE, driver, join(dataDir, 'docgate.db'), change]);
    expect(outcome).toMatchObject({ code: 0 });
    return {
      DOCGATE_DATA_DIR: dataDir,
      DOCGATE_DATABASE_URL: database?.url,
      DOCGATE_SECRET_KEY: database && SECRET_KEY,
    };
  }

  beforeAll(async () => {
    const dataDir = await mkdtemp(join(tmpdir(), 'docgate-stored-'));
    await started({ stop: () => rm(dataDir, { recursive: true }) });
    await cp(folder, dataDir, { recursive: true, filter: (path) => !path.endsWith('told.json') });
    receiver = await started(startReceiver());
    const store = await restore(dataDir, `${moveReceiver(told.receiver, receiver.url)}; ${MORE_SECRETS}`);
    gateway = await started(
      startGateway({ ...store, ...AGELESS, DOCGATE_PUBLIC_URL: PUBLIC_URL, DOCGATE_OUTBOUND_ALLOW: '127.0.0.1' }),
    );
  });

  const bytes = (path: string) => download(gateway.url + path, { ...key, prefer: 'wait=60' });
  const get = async <T>(path: string) => JSON.parse(String(await bytes(path))) as T;
  const words = async ({ id }: { id: string }) => pdfText(await bytes(`/v1/jobs/${id}/result`)).match(/\w+/g);
  const call = (path: string) => until(() => receiver.calls.find((made) => made.path === path), `a call of ${path}`);

  test('its secrets have been encrypted', async () => {
    const original = allBytes(folder);
    const stored = database ? await dumpOf(database) : allBytes(gateway.dataDir);
    // Passwords, and the 32 bytes of each signing secret in base64.
    const secrets = original.match(/sesame|(?<=links|webhook|'(?:links|webhook)', ')[\w+/]{43}=/g)!;
    expect(new Set(secrets).size).toBe(3);
    secrets.push(told.client.webhookSecret.slice('whsec_'.length));
    expect(secrets.filter((secret) => stored.includes(secret))).toEqual([]);
    expect(markersIn(stored)).toEqual([]);
  });

  test('a gateway of that release can claim no delivery', async () => {
    const claim = 'update deliveries set claims = claims + 1 returning id';
    await expect(database ? database.query(claim) : querySqlite(gateway.dataDir, claim)).rejects.toThrow(
      'only_newer_gateways_deliver',
    );
  });

  test('the key is needed, and belongs to its client', async () => {
    expect((await fetch(`${gateway.url}/v1/jobs`)).status).toBe(401);
    expect(await get('/v1/me')).toMatchObject({ name: 'archive', admin: true });
  });

  test('ended jobs read as they did, with their files and the links given out', async () => {
    for (const job of [told.succeeded, told.failed]) {
      const results = job.results.map((result) => ({ ...result, url: expect.any(String) }));
      expect(await get(`/v1/jobs/${job.id}`)).toMatchObject({ ...job, results });
      for (const { fileId, sha256 } of [...job.inputs, ...job.results]) {
        const content = await bytes(`/v1/files/${fileId}`);
        expect(createHash('sha256').update(content).digest('hex')).toBe(sha256);
      }
    }
    expect(pdfText(await download(told.succeeded.results[0]!.url.replace(PUBLIC_URL, gateway.url)))).toContain('Plain');
    expect(await get('/v1/jobs?q=GRÜßE')).toMatchObject({ jobs: [{ id: told.succeeded.id }] });
  });

  test('a repeated request still gives its job', async () => {
    const { id, reference, inputs } = told.succeeded;
    const callback = { url: `${told.receiver}/succeeded`, method: 'PUT', key: 'k1' };
    const request = { reference, callback, inputs: inputs.map(({ fileId }) => ({ fileId })) };
    const again = await post(gateway, '/v1/jobs', request, { ...key, 'idempotency-key': 'first' });
    expect(await again.json()).toMatchObject({ id });
  });

  test('queued jobs run: by a stored template, with a password, and an export', async () => {
    expect(String(await bytes(`/v1/jobs/${told.queued.id}/result`))).toContain('Waiting in line');
    expect(await words(told.locked)).toEqual(['Plain', 'words', 'Hidden', 'words']);
    expect(await words(told.export)).toEqual(['Plain', 'words']);
    expect(JSON.parse((await call('/queued')).body)).toMatchObject({ data: { id: told.queued.id } });
  });

  test('the open job takes the rest of its inputs', async () => {
    const path = `/v1/jobs/${told.open.id}`;
    await post(gateway, `${path}/inputs`, form([{ name: 'second.txt', content: 'and more' }]), key);
    await post(gateway, `${path}/complete`, undefined, key);
    expect(await words(told.open)).toEqual(['The', 'first', 'half', 'and', 'more']);
  });

  test("pending deliveries arrive, signed with the client's secret", async () => {
    const { method, body, headers } = await call('/succeeded');
    expect(method).toBe('PUT');
    expect(new Webhook(told.client.webhookSecret).verify(body, headers)).toMatchObject({
      type: 'job.succeeded',
      key: 'k1',
      data: { id: told.succeeded.id },
    });
    expect((await call('/failed?token=hush-query')).body).toMatch(
      new RegExp(`jobFinished.*${told.failed.id}.*PASSWORD_REQUIRED`, 's'),
    );
    const attempts = await until(async () => {
      const path = `/v1/jobs/${told.succeeded.id}/deliveries`;
      const [delivery] = (await get<{ deliveries: { state: string; attempts: object[] }[] }>(path)).deliveries;
      return delivery?.state === 'delivered' && delivery.attempts;
    });
    expect(attempts).toMatchObject([{ status: 503 }, { status: 204 }]);
  });

  test('the stored template is listed, and the disabled one is not', async () => {
    const ids = (await get<{ templates: { id: string }[] }>('/v1/templates')).templates.map(({ id }) => id);
    expect(ids).toEqual(expect.arrayContaining(['ours', 'locking']));
    expect(ids).not.toContain('split');
  });

  test('the collection reads as it did, and exports with its redaction', async () => {
    const path = `/v1/collections/${told.collection.id}`;
    expect(await get(path)).toMatchObject(told.collection);
    const job = await post(gateway, `${path}/export`, { tableOfContents: false }, key);
    expect(await words((await job.json()) as JobView)).toEqual(['Plain', 'words']);
  });
});
