import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import * as http from 'node:http';
import * as https from 'node:https';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { stoppedIn } from '../support/cleanup.ts';
import { docgate, run } from '../support/command.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { until } from '../support/until.ts';
import { accepted, bearer, statusOf, upload } from './clients.ts';

const ADMIN = { apiKey: randomBytes(24).toString('hex') };
const shared = stoppedIn(afterAll);
let scratch: string;

beforeAll(async () => void (scratch = await mkdtemp(join(tmpdir(), 'docgate-network-'))));
afterAll(() => rm(scratch, { recursive: true }));

/** Unlike fetch, this can set Host and trust a certificate. */
async function ask(url: string, options: https.RequestOptions) {
  const request = (url.startsWith('https') ? https : http).request(url, { agent: false, ...options }).end();
  const [response] = (await once(request, 'response')) as [http.IncomingMessage];
  return { status: response.statusCode, body: await text(response) };
}

describe('with no client', () => {
  let gateway: Gateway;
  beforeAll(async () => void (gateway = await shared(startGateway({ DOCGATE_WORKERS: '0' }))));

  test.each([
    ['host', 'localhost:PORT', 200],
    ['host', '[::1]:PORT', 200],
    ['origin', 'http://127.0.0.1:PORT', 200],
    ['host', 'foreign.example:PORT', 403],
    ['host', '127.0.0.1.foreign.example', 403],
    ['origin', 'https://foreign.example', 403],
    ['origin', 'null', 403],
  ])('the %s %s gets %i at every HTTP door', async (name, value, status) => {
    const headers = { [name]: value.replace('PORT', new URL(gateway.url).port) };
    for (const path of ['/v1/jobs', '/jadiceServer/templates', '/soap?wsdl']) {
      expect({ path, ...(await ask(gateway.url + path, { headers })) }).toMatchObject({ path, status });
    }
  });

  test('the gateway will not listen beyond loopback, and names the setting that allows it', async () => {
    const env = { DOCGATE_HOST: '0.0.0.0', DOCGATE_PORT: '0', DOCGATE_WORKERS: '0', DOCGATE_DATA_DIR: scratch };
    const { code, stderr } = await docgate(['serve'], env);
    expect(code).toBeGreaterThan(0);
    expect(stderr).toContain('DOCGATE_ALLOW_ANONYMOUS');
  });
});

test('with a certificate and key the gateway speaks TLS, and gives out https addresses', async () => {
  const [cert, key] = [join(scratch, 'cert.pem'), join(scratch, 'key.pem')];
  const request = 'req -x509 -newkey rsa:2048 -nodes -subj /CN=docgate -addext subjectAltName=IP:127.0.0.1';
  await run('openssl', [...request.split(' '), '-out', cert, '-keyout', key]);
  const { url } = await shared(startGateway({ DOCGATE_WORKERS: '0', DOCGATE_TLS_CERT: cert, DOCGATE_TLS_KEY: key }));
  expect(url).toMatch(/^https:/);
  expect((await ask(`${url}/soap?wsdl`, { ca: await readFile(cert) })).body).toContain(`location="${url}/soap"`);
  await expect(ask(`${url.replace('https', 'http')}/healthz`, {})).rejects.toThrow();
});

describe('behind a proxy, with an admin key', () => {
  const PUBLIC = 'https://documents.example/gate';
  let gateway: Gateway;
  beforeAll(async () => {
    const env = { DOCGATE_ADMIN_KEY: ADMIN.apiKey, DOCGATE_PUBLIC_URL: `${PUBLIC}/`, DOCGATE_LINK_LIFETIME: '3s' };
    gateway = await shared(startGateway({ DOCGATE_WORKERS: '0', ...env }));
  });

  /** A new file's link, as the proxy would pass it on. */
  async function link() {
    const fileId = await upload(gateway, ADMIN);
    const made = await accepted<{ url: string; expiresAt: string }>(gateway, ADMIN, `/v1/files/${fileId}/link`);
    expect(made.url).toContain(`${PUBLIC}/v1/files/${fileId}?`);
    return { ...made, fileId, url: made.url.replace(PUBLIC, gateway.url) };
  }

  test('the key is needed, under any Host', async () => {
    const headers = { host: 'docgate.example' };
    expect((await ask(`${gateway.url}/v1/jobs`, { headers })).status).toBe(401);
    expect((await ask(`${gateway.url}/v1/jobs`, { headers: { ...headers, ...bearer(ADMIN) } })).status).toBe(200);
  });

  test('links and the WSDL carry the public address', async () => {
    const { id, links } = await accepted(gateway, ADMIN, '/v1/jobs', { open: true });
    expect(links).toContainEqual({ rel: 'self', href: `${PUBLIC}/v1/jobs/${id}` });
    expect(links.filter(({ href }) => !href.startsWith(`${PUBLIC}/v1/`))).toEqual([]);
    const wsdl = await ask(`${gateway.url}/soap?wsdl`, { headers: { 'x-forwarded-host': 'foreign.example' } });
    expect(wsdl.body).toContain(`location="${PUBLIC}/soap"`);
  });

  test('a pre-signed link reads its one file, and does nothing else', async () => {
    const otherId = await upload(gateway, ADMIN);
    const { url, fileId } = await link();
    expect({
      delete: await statusOf(url, {}, 'DELETE'),
      get: await statusOf(url),
      head: await statusOf(url, {}, 'HEAD'),
      renew: await statusOf(url.replace('?', '/link?'), {}, 'POST'),
      jadice: await statusOf(url.replace('/v1/', '/jadiceServer/')),
      otherFile: await statusOf(url.replace(fileId, otherId)),
      longer: await statusOf(url.replace('expires=', 'expires=9')),
      unsigned: await statusOf(url.replace(/signature=.*/, 'signature=')),
    }).toEqual({
      delete: 401,
      get: 200,
      head: 200,
      renew: 401,
      jadice: 401,
      otherFile: 403,
      longer: 403,
      unsigned: 401,
    });
  });

  test('a pre-signed link expires', async () => {
    const { url, expiresAt } = await link();
    await until(() => Date.now() > Date.parse(expiresAt));
    expect(await statusOf(url)).toBe(403);
  });
});
