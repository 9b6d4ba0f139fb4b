import { randomBytes, randomUUID } from 'node:crypto';
import { mkdir, readFile, rename, rmdir, truncate } from 'node:fs/promises';
import { hostname, userInfo } from 'node:os';
import { WSSE } from '../../src/wire/soap/security.ts';
import { accepted, addClient, bearer, clientsCommand, statusOf, upload } from '../access/clients.ts';
import type { Client, Sender } from '../access/clients.ts';
import { http, type Ids, type Stage } from '../access/stage.ts';
import { TABLE, type Row } from '../access/table.ts';
import { NOTE_STREAM, runRequest, sendRun } from '../jadice/client.ts';
import { document, envelope, send, SOAP_11 } from '../soap/client.ts';
import { openBroker } from '../support/amqp.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { docgate, ROOT, type Env } from '../support/command.ts';
import { startGateway } from '../support/gateway.ts';
import { startReceiver } from '../support/receiver.ts';
import { form, inline, NOTE, post } from '../support/rest.ts';
import { until } from '../support/until.ts';
import { openTrail, type Line, type Trail } from './trail.ts';

const ADMIN_KEY = randomBytes(24).toString('hex');
const admin = { name: '@admin', apiKey: ADMIN_KEY };
const shared = stoppedIn(afterAll);
const own = stoppedIn(afterEach);
let stage: Stage;
let trail: Trail;
let env: Env;
let owner: Client;
let other: Client;

beforeAll(async () => {
  const broker = await shared(openBroker());
  trail = await shared(openTrail());
  const settings = {
    ...broker.env,
    DOCGATE_AUDIT_LOG: trail.path,
    DOCGATE_ADMIN_KEY: ADMIN_KEY,
    DOCGATE_MAX_UPLOAD: '100000',
    DOCGATE_OUTBOUND_ALLOW: '127.0.0.1',
    DOCGATE_COLLECTION_TYPES_DIR: `${ROOT}test/support/collection-types`,
  };
  stage = { broker, receiver: await shared(startReceiver()), gateway: await shared(startGateway(settings)) };
  env = { DOCGATE_DATA_DIR: stage.gateway.dataDir, DOCGATE_AUDIT_LOG: trail.path };
  [owner, other] = await Promise.all([addClient(env, 'payroll'), addClient(env, 'claims')]);
});

async function linesOf(work: () => Promise<unknown>): Promise<Line[]> {
  const before = trail.lines().length;
  await work();
  return trail.lines().slice(before);
}

describe('the table of routes', () => {
  /** What a request that is served leaves in the trail. The first match counts. */
  const ACTIONS: [RegExp, string[]][] = [
    [/^(POST \/v1\/convert|SOAP convert|SOAP run)$/, ['job.submit', 'download']],
    [/^(POST \S+\/jobs$|SOAP submit|AMQP)/, ['job.submit']],
    [/^(GET \S+\/(files\/\{\w+\}|result)$|SOAP getResult)/, ['download']],
    [/^(GET |SOAP (get|list))/, []],
    [/^(DELETE \S+\/jobs\/|SOAP deleteJob)/, ['job.delete']],
    [/cancel$/, ['job.cancel']],
    [/retry$/, ['job.retry']],
    [/replay$/, ['delivery.replay']],
    [/^(\w+ \/v1\/jobs\/|SOAP (addInput|complete))/, ['job.change']],
    [/^POST \S+\/files$/, ['file.upload']],
    [/link$/, ['file.link']],
    [/^DELETE \S+\/files\//, ['file.delete']],
    [/^DELETE \/v1\/templates\//, ['template.delete']],
    [/\/v1\/templates\//, ['template.change']],
    [/^POST \/v1\/collections$/, ['collection.create']],
    [/export$/, ['collection.export']],
    [/^DELETE \/v1\/collections\/\{id\}$/, ['collection.delete']],
    [/\/v1\/collections\//, ['collection.change']],
  ];
  const TARGETS: Record<string, string> = {
    job: 'jobId',
    delivery: 'deliveryId',
    download: 'fileIds',
    file: 'fileId',
    template: 'template',
    collection: 'collectionId',
  };

  function doorOf({ route }: Row): string {
    if (/jadiceServer|SOAP run/.test(route)) return 'jadice';
    return /^(SOAP|AMQP)/.exec(route)?.[0].toLowerCase() ?? 'rest';
  }

  test.each(TABLE.filter((row) => row.serves !== 'anyone'))('$route records each deed and refusal', async (row) => {
    const { serves } = row;
    const ids = typeof serves === 'function' ? await serves(stage, owner) : ({} as Ids);
    const ask = (sender: Sender) => linesOf(async () => (await row.ask(stage, sender, ids)).read());
    const origin = { door: doorOf(row), from: expect.stringMatching(/^(127\.0\.0\.1|localhost)/) };
    // One row has its sender make a job first, which is not what is looked at here.
    const isPreparation = (line: Line) => row.route.endsWith('/inputs') && line.action === 'job.submit';
    const lines = async (sender: Sender) => (await ask(sender)).filter((line) => !isPreparation(line));
    const actions = ACTIONS.find(([pattern]) => pattern.test(row.route))?.[1] ?? ['an action for the new route'];
    const refusal = { ...origin, outcome: 'refused', action: actions[0] ?? 'access' };

    for (const stranger of [{}, { apiKey: `${owner.apiKey}x` }]) {
      expect(await lines(stranger)).toMatchObject([{ ...refusal, client: null, code: 'UNAUTHORIZED' }]);
    }
    if (serves === 'admins') {
      expect(await lines(other)).toMatchObject([{ ...refusal, client: other.name, code: 'FORBIDDEN' }]);
    } else if (serves !== 'clients') {
      const refused = await lines(other);
      expect(refused).toMatchObject([{ ...refusal, client: other.name, owner: owner.name, code: 'NOT_FOUND' }]);
      expect(Object.values(refused[0]!)).toContain(ids.id);
    }
    const sender = serves === 'admins' ? admin : owner;
    expect(await lines(sender)).toMatchObject(
      actions.map((action) => ({
        ...origin,
        action,
        outcome: 'ok',
        client: sender.name,
        [TARGETS[action.split('.')[0]!]!]: expect.anything(),
      })),
    );
  });
});

describe('a download', () => {
  test('by link is recorded without its signature, and so is a bad link', async () => {
    const fileId = await upload(stage.gateway, owner);
    const { url } = await accepted<{ url: string }>(stage.gateway, owner, `/v1/files/${fileId}/link`);
    const lines = await linesOf(async () => [await statusOf(url), await statusOf(url.replace('expires=', '$&1'))]);
    const byLink = { action: 'download', operation: 'downloadByLink', client: null, fileId };
    expect(lines).toMatchObject([
      { ...byLink, outcome: 'ok', owner: owner.name },
      { ...byLink, outcome: 'refused', code: 'FORBIDDEN' },
    ]);
    expect(await readFile(trail.path, 'utf8')).not.toContain(new URL(url).searchParams.get('signature'));
  });

  test("by an admin names the file's owner, and HEAD is none", async () => {
    const url = `${stage.gateway.url}/v1/files/${await upload(stage.gateway, owner)}`;
    expect(await linesOf(() => statusOf(url, bearer(admin), 'HEAD'))).toEqual([]);
    expect(await linesOf(() => statusOf(url, bearer(admin)))).toMatchObject([{ client: '@admin', owner: owner.name }]);
  });

  test('is recorded for a result in a reply on a queue', async () => {
    const replyTo = await stage.broker.replyQueue();
    const headers = { filename: NOTE.name, reply: 'document', api_key: owner.apiKey };
    await stage.broker.request(NOTE.content, { replyTo, headers });
    const jobId: unknown = (await stage.broker.take(replyTo)).properties.headers!.job_id;
    const line = await trail.line({ action: 'download', jobId });
    expect(line).toMatchObject({ outcome: 'ok', door: 'amqp', client: owner.name, receiver: `queue "${replyTo}"` });
  });

  test('is recorded for each try to send a result to a ReplyTo', async () => {
    const { url } = await own(startReceiver(500, 204));
    const header = `<s:Header xmlns:a="http://www.w3.org/2005/08/addressing"><a:Action>urn:docgate:v1:convert</a:Action>
      <a:MessageID>${randomUUID()}</a:MessageID><a:ReplyTo><a:Address>${url}</a:Address></a:ReplyTo></s:Header>`;
    const request = envelope('convert', document(NOTE.name, Buffer.from(NOTE.content)), SOAP_11, header);
    await send(stage.gateway.url, request, bearer(owner));
    await trail.line({ receiver: url, outcome: 'ok' });
    const download = { action: 'download', door: 'soap', client: owner.name };
    expect(trail.lines().filter(({ receiver }) => receiver === url)).toMatchObject([
      { ...download, outcome: 'failed' },
      { ...download, outcome: 'ok' },
    ]);
  });
});

describe('a request', () => {
  test('that fails is recorded with its code', async () => {
    const { gateway } = stage;
    const lines = await linesOf(async () => {
      await post(gateway, '/v1/jobs', form([NOTE], { template: 'none' }), bearer(owner));
      await post(gateway, '/v1/jobs', form([{ ...NOTE, content: 'x'.repeat(200_000) }]), bearer(owner));
      await (await sendRun(gateway, runRequest(NOTE_STREAM, 'templateLocation="none.xml"'), bearer(owner))).text();
    });
    const failed = { action: 'job.submit', outcome: 'failed', client: owner.name };
    expect(lines).toMatchObject([
      { ...failed, code: 'UNKNOWN_TEMPLATE' },
      { ...failed, code: 'LIMIT_EXCEEDED' },
      { ...failed, code: 'UNKNOWN_TEMPLATE', door: 'jadice' },
    ]);
  });

  test('that only checks a template changes none', async () => {
    const check = http('PUT /v1/templates/tried?check=true', { source: 'name: Tried\nsteps: [{step: render}]' });
    expect(await linesOf(async () => expect((await check(stage, admin, {})).outcome).toBe('OK'))).toEqual([]);
  });

  test('with a UsernameToken is recorded under its client, or as refused', async () => {
    const submit = (password: string) => {
      const token = `<UsernameToken><Username>${owner.name}</Username><Password>${password}</Password></UsernameToken>`;
      const header = `<s:Header><Security xmlns="${WSSE}">${token}</Security></s:Header>`;
      return send(stage.gateway.url, envelope('submit', '<open>true</open>', SOAP_11, header));
    };
    expect(await linesOf(async () => [await submit(owner.apiKey), await submit(other.apiKey)])).toMatchObject([
      { action: 'job.submit', outcome: 'ok', client: owner.name },
      { action: 'job.submit', outcome: 'refused', client: null },
    ]);
  });

  test('cannot forge a line, nor fill one', async () => {
    const id = encodeURIComponent(`x"}\n{"action":"forged"}${'y'.repeat(5000)}`);
    const headers = { 'x-forwarded-for': 'not an address, 192.0.2.7:4711, 2001:db8::1' };
    const lines = await linesOf(() => statusOf(`${stage.gateway.url}/v1/jobs/${id}`, headers, 'DELETE'));
    expect(lines).toMatchObject([{ action: 'job.delete', from: '127.0.0.1', forwardedFor: '192.0.2.7, 2001:db8::1' }]);
    expect(JSON.stringify(lines).length).toBeLessThan(1000);
  });
});

test('the commands for clients are recorded with the user of the system', async () => {
  const lines = await linesOf(async () => {
    await addClient(env, 'archive', '--admin');
    await docgate(['clients', 'set', 'archive', '--reply-queues', 'archive.*'], env);
    await clientsCommand(env, 'rotate', 'archive');
    await docgate(['webhook-secret', 'archive'], env);
    await docgate(['clients', 'remove', 'archive'], env);
    await docgate(['clients', 'remove', 'archive'], env);
  });
  const command = { door: 'cli', from: hostname(), user: userInfo().username, owner: 'archive', outcome: 'ok' };
  expect(lines).toMatchObject([
    { ...command, action: 'client.add', admin: true },
    { ...command, action: 'client.change' },
    { ...command, action: 'client.rotate' },
    { ...command, action: 'client.showSecret' },
    { ...command, action: 'client.remove' },
    { ...command, action: 'client.remove', outcome: 'failed', code: 'NOT_FOUND' },
  ]);
});

test('the trail holds no content, file name or secret, and stays out of the log', async () => {
  const callback = { url: `${stage.receiver.url}/hook?token=in-the-query`, headers: { 'x-key': 'in-a-header' } };
  const request = { inputs: [inline(NOTE)], reference: 'in-the-reference', parameters: { password: 'in-a-parameter' } };
  await trail.line({ jobId: (await accepted(stage.gateway, owner, '/v1/jobs', { ...request, callback })).id });
  const text = await readFile(trail.path, 'utf8');
  const hidden = [NOTE.name, NOTE.content.trim(), inline(NOTE).contentBase64, ADMIN_KEY, 'dg_', 'whsec_'];
  expect([...hidden, 'in-the-', 'in-a-'].filter((secret) => text.includes(secret))).toEqual([]);
  expect(stage.gateway.logs.filter(({ msg }) => msg === 'audit')).toEqual([]);
});

describe('a traceparent', () => {
  const newTrace = () => `00-${randomBytes(16).toString('hex')}-${randomBytes(8).toString('hex')}-01`;

  async function tracesInLog(jobId: unknown): Promise<Set<unknown>> {
    await stage.gateway.logged('notification delivered', { jobId });
    await stage.gateway.logged('job finished', { jobId });
    const lines = [...stage.gateway.logs, ...trail.lines()].filter((line) => line.jobId === jobId);
    return new Set(lines.map((line) => line.traceparent));
  }

  async function submitWith(traceparent: string) {
    const receiver = await own(startReceiver());
    const request = { inputs: [inline(NOTE)], callback: { url: receiver.url } };
    const response = await post(stage.gateway, '/v1/jobs', request, { ...bearer(owner), traceparent });
    const { id } = (await response.json()) as Ids;
    return { id, sent: (await receiver.received())[0]!.headers.traceparent };
  }

  test("is in each of its job's lines, and on the callback", async () => {
    const traceparent = newTrace();
    const { id, sent } = await submitWith(traceparent);
    await statusOf(`${stage.gateway.url}/v1/jobs/${id}`, bearer(owner), 'DELETE');
    await stage.gateway.logged('job deleted', { jobId: id });
    expect(sent).toBe(traceparent);
    expect(await tracesInLog(id)).toEqual(new Set([traceparent]));
  });

  test('of a message is on its reply', async () => {
    const [traceparent, replyTo] = [newTrace(), await stage.broker.replyQueue()];
    const headers = { filename: NOTE.name, api_key: owner.apiKey, traceparent };
    await stage.broker.request(NOTE.content, { replyTo, headers });
    const replied = (await stage.broker.take(replyTo)).properties.headers!;
    expect(replied.traceparent).toBe(traceparent);
    expect(await tracesInLog(replied.job_id)).toEqual(new Set([traceparent]));
  });

  test('that is not valid is ignored', async () => {
    const { id, sent } = await submitWith(`${newTrace()}, ${newTrace()}`);
    expect(sent).toBeUndefined();
    expect(await tracesInLog(id)).toEqual(new Set([undefined]));
  });
});

describe('the file', () => {
  test.each<[string, () => Promise<void>]>([
    ['moving', () => rename(trail.path, `${trail.path}.1`)],
    ['truncating', () => truncate(trail.path)],
  ])('can be rotated by %s it', async (_how, rotate) => {
    await rotate();
    const fileId = await upload(stage.gateway, owner);
    expect(trail.lines()).toMatchObject([{ action: 'file.upload', fileId }]);
  });

  test('that can no longer be written leaves its lines to the log', async () => {
    await rename(trail.path, `${trail.path}.2`);
    await mkdir(trail.path);
    const fileId = await upload(stage.gateway, owner);
    const line = await until(() => stage.gateway.logs.find(({ msg }) => msg === 'audit file not written'));
    await rmdir(trail.path);
    expect(line.entry).toMatchObject({ action: 'file.upload', client: owner.name, fileId });
  });

  test.each([['serve'], ['clients add unseen']])('that cannot be written stops "docgate %s"', async (command) => {
    const settings = { ...env, DOCGATE_PORT: '0', DOCGATE_AUDIT_LOG: `${trail.folder}/missing/audit.log` };
    const { code, stderr } = await docgate(command.split(' '), settings);
    expect([code, stderr]).toEqual([1, expect.stringContaining('DOCGATE_AUDIT_LOG cannot be written')]);
  });
});
