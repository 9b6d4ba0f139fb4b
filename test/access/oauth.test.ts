import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { exportJWK, generateKeyPair, SignJWT, UnsecuredJWT, type JWTPayload } from 'jose';
import { envelope, send } from '../soap/client.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { addClient, bearer, statusOf, upload } from './clients.ts';

const AUDIENCE = 'docgate-test';
const keys = await generateKeyPair('RS256');
const jwk = { ...(await exportJWK(keys.publicKey)), kid: 'first', alg: 'RS256' };

let issuer: string;
let gateway: Gateway;

const server = createServer((request, response) => {
  const body = {
    '/realm/.well-known/openid-configuration': { issuer, jwks_uri: `${issuer}/keys` },
    '/realm/keys': { keys: [jwk] },
  }[request.url!];
  response.writeHead(body ? 200 : 404, { 'content-type': 'application/json' }).end(JSON.stringify(body));
});

beforeAll(async () => {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  issuer = `http://127.0.0.1:${(server.address() as AddressInfo).port}/realm`;
  gateway = await startGateway({
    DOCGATE_WORKERS: '0',
    DOCGATE_OAUTH_ISSUER: issuer,
    DOCGATE_OAUTH_AUDIENCE: AUDIENCE,
    DOCGATE_OAUTH_ADMIN_SCOPE: 'docgate:admin',
  });
});
afterAll(async () => {
  await gateway.stop();
  server.close();
});

const now = () => Math.floor(Date.now() / 1000);
const claims = (changes?: JWTPayload) => ({ iss: issuer, aud: AUDIENCE, sub: 'payroll', exp: now() + 600, ...changes });

function token(changes?: JWTPayload, key: Parameters<SignJWT['sign']>[0] = keys.privateKey, alg = 'RS256') {
  return new SignJWT(claims(changes)).setProtectedHeader({ alg, kid: jwk.kid }).sign(key);
}

test.each<[string, () => Promise<string> | string]>([
  ['no token', () => ''],
  ['another audience', () => token({ aud: 'elsewhere' })],
  ['another issuer', () => token({ iss: `${issuer}2` })],
  ['another key', async () => token({}, (await generateKeyPair('RS256')).privateKey)],
  ['no signature', () => new UnsecuredJWT(claims()).encode()],
  ['a shared secret', () => token({}, Buffer.from(jwk.n!), 'HS256')],
  ['an expiry in the past', () => token({ exp: now() - 600 })],
  ['no expiry', () => token({ exp: undefined })],
  ['no subject', () => token({ sub: undefined })],
])('a request with %s is refused', async (_what, make) => {
  expect(await statusOf(`${gateway.url}/v1/jobs`, bearer({ apiKey: await make() }))).toBe(401);
});

test('a token of the issuer opens the SOAP and jadice doors too', async () => {
  const headers = bearer({ apiKey: await token({ aud: ['elsewhere', AUDIENCE] }) });
  expect((await send(gateway.url, envelope('listTemplates', ''), headers)).status).toBe(200);
  expect(await statusOf(`${gateway.url}/jadiceServer/templates`, headers)).toBe(200);
});

test('a subject is a client of its own, and the admin scope sees all', async () => {
  const url = `${gateway.url}/v1/files/${await upload(gateway, { apiKey: await token() })}`;
  const status = async (changes: JWTPayload) => statusOf(url, bearer({ apiKey: await token(changes) }));
  expect(await status({ jti: 'a later token' })).toBe(200);
  expect(await status({ sub: 'claims' })).toBe(404);
  expect(await status({ sub: 'claims', scope: 'docgate:administrative' })).toBe(404);
  expect(await status({ sub: 'claims', scope: 'openid docgate:admin' })).toBe(200);
  const namesake = await addClient({ DOCGATE_DATA_DIR: gateway.dataDir }, 'payroll');
  expect(await statusOf(url, bearer(namesake))).toBe(404);
});

test('the log warns until DOCGATE_OAUTH_SCOPE is set, and then every token needs that scope or role', async () => {
  const warnings = () => gateway.logs.filter(({ level, msg }) => level === 'warn' && msg.includes('OAUTH_SCOPE'));
  expect(warnings()).toHaveLength(1);
  await gateway.restart({ DOCGATE_OAUTH_SCOPE: 'docgate' });
  expect(warnings()).toHaveLength(1);

  const headers = async (changes?: JWTPayload) => bearer({ apiKey: await token(changes) });
  const status = async (changes: JWTPayload) => statusOf(`${gateway.url}/v1/jobs`, await headers(changes));
  for (const granted of [{ scope: 'openid docgate' }, { scp: ['docgate'] }, { roles: ['docgate'] }]) {
    expect(await status(granted)).toBe(200);
  }
  for (const other of [{}, { scope: 'docgate2' }, { scope: 'docgate:admin' }]) expect(await status(other)).toBe(403);
  expect(await statusOf(`${gateway.url}/jadiceServer/templates`, await headers())).toBe(403);
  expect(await (await send(gateway.url, envelope('listTemplates', ''), await headers())).text()).toContain('FORBIDDEN');
  const line = await gateway.logged('audit', { outcome: 'refused', code: 'FORBIDDEN' });
  expect(line.reason).toContain('oauth:payroll lacks the scope or role "docgate"');
});
