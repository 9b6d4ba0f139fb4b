import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Webhook } from 'standardwebhooks';
import { stoppedIn } from '../support/cleanup.ts';
import { docgate, type Env } from '../support/command.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { startReceiver } from '../support/receiver.ts';
import { until } from '../support/until.ts';
import { accepted, addClient, basic, bearer, clientsCommand, statusOf, upload, type Client } from './clients.ts';

const shared = stoppedIn(afterAll);
let gateway: Gateway;
let env: Env;
let client: Client;
let admin: Client;

const status = (headers: Record<string, string>, path = '/v1/jobs') => statusOf(gateway.url + path, headers);

beforeAll(async () => {
  const settings = { DOCGATE_WORKERS: '0', DOCGATE_OUTBOUND_ALLOW: '127.0.0.1', DOCGATE_LOG_LEVEL: 'debug' };
  gateway = await shared(startGateway(settings));
  env = { DOCGATE_DATA_DIR: gateway.dataDir };
  [client, admin] = await Promise.all([addClient(env, 'payroll'), addClient(env, 'operations', '--admin')]);
});

/** Which of the clients' secrets a callback for the sender is signed with. */
async function signers(sender: Client, among: Client[]) {
  const receiver = await shared(startReceiver());
  const { id } = await accepted(gateway, sender, '/v1/jobs', { open: true, callback: { url: receiver.url } });
  await accepted(gateway, sender, `/v1/jobs/${id}/cancel`);
  const { body, headers } = (await receiver.received())[0]!;
  const sent = new Date(Number(headers['webhook-timestamp']) * 1000);
  const signatures = headers['webhook-signature']!.split(' ');
  return among.filter(({ webhookSecret }) =>
    signatures.includes(new Webhook(webhookSecret).sign(headers['webhook-id']!, sent, body)),
  );
}

async function rotate({ name }: Client, ...flags: string[]): Promise<Client> {
  return { ...(await clientsCommand(env, 'rotate', name, ...flags)), name };
}

test('a key serves as a Bearer token, and as the Basic password of its own client', async () => {
  expect(await status(bearer(client))).toBe(200);
  expect(await status(basic(client))).toBe(200);
  expect(await status(basic({ ...client, name: admin.name }))).toBe(401);
});

test.each(['', 'Bearer', 'Basic !', `Basic ${btoa('payroll:')}`, `Basic ${btoa('\0:a')}`, 'Bearer a.b.c', 'Digest a'])(
  'the Authorization "%s" is refused with a challenge',
  async (authorization) => {
    const response = await fetch(`${gateway.url}/v1/jobs`, { headers: { authorization } });
    expect(await response.json()).toMatchObject({ status: 401, code: 'UNAUTHORIZED' });
    expect(response.headers.get('www-authenticate')).toMatch(/Basic /);
  },
);

test('list shows names and roles, and no secret', async () => {
  const [listed, { stdout }] = await Promise.all([clientsCommand(env, 'list'), docgate(['clients', 'list'], env)]);
  expect(listed).toMatchObject([
    { name: 'operations', admin: true },
    { name: 'payroll', admin: false },
  ]);
  expect(stdout).toContain('payroll');
  for (const secret of [client.apiKey, client.webhookSecret]) {
    expect(stdout + JSON.stringify(listed)).not.toContain(secret);
  }
});

test.each(['add payroll', 'rotate nobody', 'remove nobody', 'add anonymous', 'add oauth:someone'])(
  '"clients %s" fails and says why',
  async (line) => {
    const { code, stdout, stderr } = await docgate(['clients', ...line.split(' ')], env);
    expect({ failed: code !== 0, stdout }).toEqual({ failed: true, stdout: '' });
    expect(stderr).toContain(line.split(' ')[1]);
  },
);

test("a callback is signed with its own client's secret", async () => {
  expect(await signers(client, [client, admin])).toEqual([client]);
});

test('old and new overlap after a rotation, and the old end with the overlap', async () => {
  const first = await addClient(env, 'archive');
  const fileId = await upload(gateway, first);
  const second = await rotate(first);
  expect(second.apiKey).not.toBe(first.apiKey);
  expect(second.webhookSecret).not.toBe(first.webhookSecret);
  for (const each of [first, second]) expect(await status(bearer(each), `/v1/files/${fileId}`)).toBe(200);
  expect(await signers(second, [first, second])).toEqual([first, second]);

  const third = await rotate(second, '--overlap', '1s');
  await until(async () => (await status(bearer(second))) === 401);
  expect([await status(bearer(first)), await status(bearer(third))]).toEqual([401, 200]);
  expect(await signers(third, [first, second, third])).toEqual([third]);
});

test("a removed client's key ends", async () => {
  const leaving = await addClient(env, 'leaving');
  expect(await status(bearer(leaving))).toBe(200);
  expect((await docgate(['clients', 'remove', leaving.name], env)).code).toBe(0);
  expect(await status(bearer(leaving))).toBe(401);
});

test('neither the data directory nor the log holds a key in clear', async () => {
  const entries = await readdir(gateway.dataDir, { withFileTypes: true });
  const files = entries.filter((entry) => entry.isFile()).map(({ name }) => join(gateway.dataDir, name));
  const stored = (await Promise.all(files.map((path) => readFile(path, 'latin1')))).join();
  expect(stored.includes(client.name)).toBe(true);
  const all = stored + JSON.stringify(gateway.logs);
  const forms = [client.apiKey, btoa(client.apiKey), btoa(`${client.name}:${client.apiKey}`)];
  expect(forms.filter((form) => all.includes(form))).toEqual([]);
});
