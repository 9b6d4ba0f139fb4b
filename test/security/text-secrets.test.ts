import { readFile } from 'node:fs/promises';
import { AMQP_URL } from '../support/amqp.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { createCluster, type Cluster } from '../support/cluster.ts';
import { run } from '../support/command.ts';
import { lockedPdf, textPdf } from '../support/documents.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { startProxy } from '../support/proxy.ts';
import { startReceiver, type Receiver } from '../support/receiver.ts';
import { download, inline, NOTE, post, type JobView } from '../support/rest.ts';
import { until } from '../support/until.ts';

// Every secret here begins with "hush", and goes on to say which it is.
const KEY = 'hush-api-key-of-the-admin';
const headers = { authorization: `Bearer ${KEY}` };
const secretsIn = (value: unknown) => JSON.stringify(value).match(/hush[\w-]*|amqp:\/\/\w+:\w+@/g) ?? [];
const withSecrets = (url: string) => `${url.replace('//', '//user:hush-url-password@')}/hook?token=hush-token`;

const shared = stoppedIn(afterAll);
let cluster: Cluster;
let receiver: Receiver;
let gateway: Gateway;
let job: JobView;

beforeAll(async () => {
  cluster = await shared(createCluster());
  receiver = await shared(startReceiver('cut', 500));
  const database = new URL(cluster.database.url);
  if (!database.password) database.searchParams.set('password', 'hush-database');
  gateway = await shared(
    startGateway({
      ...cluster.env,
      DOCGATE_DATABASE_URL: database.href,
      DOCGATE_ADMIN_KEY: KEY,
      DOCGATE_SECRET_KEY: 'hush-key-for-secrets-at-rest',
      AWS_SECRET_ACCESS_KEY: 'hush-s3',
      DOCGATE_OUTBOUND_ALLOW: '127.0.0.1',
      DOCGATE_LOG_LEVEL: 'debug',
      DOCGATE_WORKERS: '1',
    }),
  );
  const inputs = [
    inline({ name: 'locked.pdf', content: lockedPdf(await textPdf('Payslip'), 'hush-password') }),
    inline({ name: 'page.html', content: '<!doctype html><html><body><p>For an engine</p></body></html>' }),
  ];
  job = await converted({
    inputs,
    parameters: { password: 'hush-password' },
    callback: { url: withSecrets(receiver.url), headers },
  });
});

const get = async (path: string) => JSON.parse(String(await download(gateway.url + path, headers)));

async function converted(request: object): Promise<JobView> {
  const { id } = (await (await post(gateway, '/v1/jobs', request, headers)).json()) as JobView;
  await fetch(`${gateway.url}/v1/jobs/${id}/result`, { method: 'HEAD', headers: { ...headers, prefer: 'wait=60' } });
  return get(`/v1/jobs/${id}`);
}

async function descendants(pid: number): Promise<number[]> {
  const children = (await run('pgrep', ['-P', String(pid)])).stdout.split('\n').filter(Boolean).map(Number);
  return [...children, ...(await Promise.all(children.map(descendants))).flat()];
}

test('converters and engines have no secret in their environment or arguments', async () => {
  const shown = (pid: number) =>
    Promise.all(['environ', 'cmdline'].map((file) => readFile(`/proc/${pid}/${file}`, 'utf8').catch(() => '')));
  const processes = await Promise.all((await descendants(gateway.pid)).map(shown));
  expect(String(processes)).toMatch(/chrom/i);
  expect(secretsIn(processes)).toEqual([]);
  expect(secretsIn(await shown(gateway.pid))).toContain(KEY);
});

test('jobs, deliveries and notifications show no secret', async () => {
  const inputs = [{ fileId: job.inputs[0]!.fileId }];
  const failed = await converted({ inputs, parameters: { password: 'hush-wrong' } });
  expect([job.state, failed.error?.code]).toEqual(['succeeded', 'PASSWORD_REQUIRED']);
  await gateway.logged('notification failed');
  const bodies = receiver.calls.map(({ body }) => body);
  expect(secretsIn([job, failed, await get('/v1/jobs'), await get(`/v1/jobs/${job.id}/deliveries`), bodies])).toEqual(
    [],
  );
});

test('errors quote no secret', async () => {
  const inputs = [inline(NOTE)];
  const responses = await Promise.all([
    post(gateway, '/v1/jobs', { inputs }, { authorization: 'Bearer hush-wrong-key' }),
    post(gateway, '/v1/jobs', { inputs: [{ url: withSecrets(receiver.url), headers }] }, headers),
    post(gateway, '/v1/jobs', { inputs, callback: { url: withSecrets(receiver.url).replace('http', 'ftp') } }, headers),
    post(gateway, '/v1/jobs', { inputs, parameters: { password: ['hush-password'] } }, headers),
    fetch(`${gateway.url}/v1/jobs`, { method: 'POST', headers, body: '{"parameters": {"password": hush-password}}' }),
    fetch(job.results[0]!.url.replace('signature=', 'signature=hush-')),
  ]);
  expect(responses.map(({ status }) => status)).toEqual([401, 400, 400, 400, 400, 403]);
  expect(secretsIn(await Promise.all(responses.map((response) => response.text())))).toEqual([]);
});

test.each(['headers', 'body'])('a rejected message keeps no secret from its %s', async (place) => {
  const { broker } = cluster;
  const [url, password, template] = [withSecrets(receiver.url), 'hush-password', 'unknown'];
  if (place === 'body') {
    const request = { template, inputs: [inline(NOTE)], parameters: { password }, callback: { url, headers } };
    await broker.request(request, { headers: { api_key: KEY } });
  } else {
    const options = {
      template,
      filename: NOTE.name,
      param_password: password,
      callback_url: url,
      callback_header_Authorization: KEY,
    };
    await broker.request(NOTE.content, { headers: { api_key: KEY, ...options } });
  }
  const { properties, content } = await broker.take(`${broker.prefix}.rejected`);
  expect(properties.headers?.error_code).toBe('UNKNOWN_TEMPLATE');
  expect(secretsIn([properties, String(content)])).toEqual([]);
});

test('after all that, the debug log holds no secret and no signature', async () => {
  const { url } = job.results[0]!;
  await download(url);
  await gateway.terminate();
  expect(secretsIn([gateway.logs, gateway.stdout])).toEqual([]);
  expect(JSON.stringify(gateway.logs)).not.toContain(new URL(url).searchParams.get('signature'));
});

test('a broker that is away is logged without its password', async () => {
  const proxy = await shared(startProxy(AMQP_URL));
  proxy.refuse();
  const DOCGATE_AMQP_URL = `amqp://user:hush-broker@${new URL(proxy.url).host}`;
  const alone = await shared(startGateway({ DOCGATE_AMQP_URL, DOCGATE_WORKERS: '0', DOCGATE_LOG_LEVEL: 'debug' }));
  await until(() => alone.logs.some(({ msg }) => msg.includes('broker')), 'a log line about the broker');
  expect(secretsIn([alone.logs, alone.stdout, await (await fetch(`${alone.url}/readyz`)).text()])).toEqual([]);
});
