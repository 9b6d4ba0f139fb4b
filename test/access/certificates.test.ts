import { X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { appendFile, mkdtemp, rm } from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import https from 'node:https';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { comparisonKey, parseName, subjectOf } from '../../src/access/distinguished-name.ts';
import { envelope, SOAP_11, SOAP_12 } from '../soap/client.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { docgate, run, type Env } from '../support/command.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { until } from '../support/until.ts';
import { AUTHORITY, certify, type Identity } from './authority.ts';
import { addClient, bearer, type Client } from './clients.ts';

const SUBJECT = '/C=DE/ST=Bayern/O=Müller, "Söhne" \\+ Co/OU=Post+UID=7/CN=claims/emailAddress=claims@bank.example';
const AS_WINDOWS_PRINTS =
  'E=claims@bank.example, CN=claims, OU=Post + OID.0.9.2342.19200300.100.1.1=7, O="Müller, ""Söhne"" + Co", S=Bayern, C=DE';
const STORED = 'emailAddress=claims@bank.example,CN=claims,OU=Post+UID=7,O=Müller\\, \\"Söhne\\" \\+ Co,ST=Bayern,C=DE';

const shared = stoppedIn(afterAll);
let scratch: string;
let gateway: Gateway;
let env: Env;
let issuer: Identity;
let claims: Identity;
let payroll: Client;

beforeAll(async () => {
  scratch = await mkdtemp(join(tmpdir(), 'docgate-certificates-'));
  issuer = await certify(scratch, '/CN=Bank Root', { extension: AUTHORITY });
  claims = await certify(scratch, SUBJECT, { issuer });
  const server = await certify(scratch, '/CN=docgate', { issuer, extension: 'subjectAltName=IP:127.0.0.1' });
  env = {
    DOCGATE_DATA_DIR: join(scratch, 'data'),
    DOCGATE_WORKERS: '0',
    DOCGATE_TLS_CERT: server.cert,
    DOCGATE_TLS_KEY: server.key,
    DOCGATE_TLS_CLIENT_CA: issuer.cert,
    DOCGATE_SOAP_FAULT_STATUS: '500',
  };
  gateway = await shared(startGateway(env));
  [payroll] = await Promise.all([addClient(env, 'payroll'), addClient(env, 'claims', '--subject', AS_WINDOWS_PRINTS)]);
});
afterAll(() => rm(scratch, { recursive: true }));

async function ask(path: string, identity?: Identity, options: https.RequestOptions = {}, body?: string) {
  const shown = identity && { cert: readFileSync(identity.cert), key: readFileSync(identity.key) };
  const method = body === undefined ? 'GET' : 'POST';
  const request = https.request(gateway.url + path, {
    agent: false,
    ca: readFileSync(issuer.cert),
    method,
    ...shown,
    ...options,
  });
  const [response] = (await once(request.end(body), 'response')) as [IncomingMessage];
  return { status: response.statusCode, body: await text(response), reused: request.reusedSocket };
}

const submit = (identity?: Identity, headers = {}, namespace = SOAP_11) =>
  ask('/soap', identity, { headers }, envelope('submit', '<open>true</open>', namespace));

test('a certificate signs its client in at every HTTP door', async () => {
  const { body } = await submit(claims);
  expect(body).toContain('client>claims<');
  const job = `/v1/jobs/${/id>([^<]+)/.exec(body)![1]}`;
  expect((await ask(job, claims)).status).toBe(200);
  expect((await ask(job, claims, { maxVersion: 'TLSv1.2' })).status).toBe(200);
  expect((await ask(job, undefined, { headers: bearer(payroll) })).status).toBe(404);
  expect((await ask('/jadiceServer/templates', claims)).status).toBe(200);
  expect((await ask('/jadiceServer/templates')).status).toBe(401);
  expect((await ask('/jadiceServer', claims, {}, envelope('print', ''))).body).toContain('INVALID_REQUEST');
  expect((await ask('/jadiceServer', undefined, {}, envelope('print', ''))).body).toContain('UNAUTHORIZED');
});

test('a key needs no certificate, and comes before one', async () => {
  const foreign = await certify(scratch, SUBJECT);
  for (const identity of [undefined, claims, foreign]) {
    expect((await submit(identity, bearer(payroll))).body).toContain('client>payroll<');
  }
  expect((await submit(claims, bearer({ apiKey: 'wrong' }))).status).toBe(401);
});

test('a certificate from an intermediate authority signs in with its chain', async () => {
  const intermediate = await certify(scratch, '/CN=Bank Issuing', { issuer, extension: AUTHORITY });
  const identity = await certify(scratch, SUBJECT, { issuer: intermediate });
  expect((await ask('/v1/jobs', identity)).body).toContain('send its whole chain');
  await appendFile(identity.cert, readFileSync(intermediate.cert));
  expect((await ask('/v1/jobs', identity)).status).toBe(200);
});

// With no key identifier, only the signature tells two authorities of one name apart.
const fromAuthority = async (name: string) =>
  certify(scratch, SUBJECT, {
    issuer: await certify(scratch, name, { extension: AUTHORITY }),
    extension: 'authorityKeyIdentifier=none',
  });
const [past, future] = [new Date('2020-01-01'), new Date('2090-01-01')];

test.each<[string, () => Promise<Identity>, string]>([
  ['has expired', () => certify(scratch, SUBJECT, { issuer, from: past, to: past }), 'expired at 2020-01-01'],
  ['is not valid yet', () => certify(scratch, SUBJECT, { issuer, from: future, to: future }), 'not valid before 2090'],
  ['signs itself', () => certify(scratch, SUBJECT), 'DOCGATE_TLS_CLIENT_CA'],
  ['is from another authority', () => fromAuthority('/CN=Other Root'), 'DOCGATE_TLS_CLIENT_CA'],
  ['is from another authority with the name of ours', () => fromAuthority('/CN=Bank Root'), 'DOCGATE_TLS_CLIENT_CA'],
  [
    'is for servers',
    () => certify(scratch, SUBJECT, { issuer, extension: 'extendedKeyUsage=serverAuth' }),
    'clientAuth',
  ],
  ['has an unknown subject', () => certify(scratch, '/C=DE/CN=payroll', { issuer }), 'CN=payroll,C=DE'],
])('a certificate that %s is refused with the cause', async (_what, make, cause) => {
  const identity = await make();
  const refusal = { status: 401, body: expect.stringContaining(cause) };
  expect(await ask('/v1/jobs', identity)).toMatchObject(refusal);
  expect(await ask('/v1/jobs', identity, { maxVersion: 'TLSv1.2' })).toMatchObject(refusal);
  expect(await submit(identity)).toMatchObject(refusal);
  expect((await ask('/healthz', identity)).status).toBe(200);
});

test('a resumed session is trusted as far as its certificate was', async () => {
  const agent = new https.Agent({ keepAlive: false });
  for (const [identity, status] of [
    [claims, 200],
    [await certify(scratch, SUBJECT), 401],
    [undefined, 401],
  ] as const) {
    expect((await ask('/v1/jobs', identity, { agent })).status).toBe(status);
    expect((await ask('/v1/jobs', identity, { agent })).status).toBe(status);
  }
});

test('an open connection does not outlast its certificate', async () => {
  const to = new Date(Date.now() + 3000);
  const identity = await certify(scratch, SUBJECT, { issuer, to });
  const agent = new https.Agent({ keepAlive: true });
  await ask('/healthz', identity, { agent });
  await until(() => Date.now() > to.getTime());
  const answer = await ask('/v1/jobs', identity, { agent });
  agent.destroy();
  expect(answer).toEqual({ status: 401, body: expect.stringContaining('expired at'), reused: true });
});

test("another site's page cannot use the certificate of a browser", async () => {
  expect((await submit(claims, { origin: 'https://foreign.example' })).status).toBe(403);
  expect((await submit(claims, { origin: gateway.url })).status).toBe(200);
});

test('with DOCGATE_SOAP_FAULT_STATUS=500, only the request for credentials has another status', async () => {
  const sender = await ask('/soap', claims, {}, envelope('getJob', '<jobId>none</jobId>', SOAP_12));
  expect(sender).toMatchObject({ status: 500, body: expect.stringContaining('soap:Sender') });
  expect((await submit(undefined, bearer({ apiKey: 'wrong' }), SOAP_12)).status).toBe(500);
  expect((await submit(undefined, {}, SOAP_12)).status).toBe(401);
});

test('the subject is read as openssl and Java print it', async () => {
  const openssl = (...flags: string[]) => run('openssl', ['x509', '-noout', '-subject', '-in', claims.cert, ...flags]);
  const printed = await Promise.all([
    openssl(),
    ...['oneline', 'compat', 'RFC2253', 'RFC2253,oid,dump_all', 'utf8,esc_2253,lname'].map((form) =>
      openssl('-nameopt', form),
    ),
    run('keytool', ['-J-XX:TieredStopAtLevel=1', '-printcert', '-file', claims.cert], { LC_ALL: 'C.UTF-8' }),
  ]);
  const key = comparisonKey(subjectOf(new X509Certificate(readFileSync(claims.cert)).raw));
  for (const line of printed.map(({ stdout }) => stdout.split('\n')[0]!)) {
    expect([line, comparisonKey(parseName(line))]).toEqual([line, key]);
  }
});

test('clients list shows the subject, which no second client can have', async () => {
  const [listed, added] = await Promise.all([
    docgate(['clients', 'list'], env),
    docgate(['clients', 'add', 'second', '--subject', SUBJECT], env),
  ]);
  expect(listed.stdout).toContain(`, certificate ${STORED}\npayroll`);
  expect(added.code).toBeGreaterThan(0);
  expect(added.stderr).toContain('The client "claims" has this subject');
});

test('the gateway does not start with an authority file that lacks the root', async () => {
  const changes = { DOCGATE_PORT: '0', DOCGATE_DATA_DIR: join(scratch, 'other'), DOCGATE_TLS_CLIENT_CA: claims.cert };
  const { code, stderr } = await docgate(['serve'], { ...env, ...changes });
  expect(code).toBeGreaterThan(0);
  expect(stderr).toMatch(/DOCGATE_TLS_CLIENT_CA.*root certificate is missing/);
});
