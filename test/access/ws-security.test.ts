import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readdir } from 'node:fs/promises';
import { request, type IncomingMessage } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { document, envelope, include, MTOM, multipart, parse, post, send, SOAP_11, SOAP_12 } from '../soap/client.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { python } from '../support/python.ts';
import { addClient, basic, bearer, statusOf, type Client, type Sender } from './clients.ts';

const OASIS = 'http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss';
const MINUTE = 60_000;
const NOTE = document('note.txt', Buffer.from('A note.'));

const shared = stoppedIn(afterAll);
let gateway: Gateway;
let client: Client;
let other: Client;

beforeAll(async () => {
  gateway = await shared(startGateway({ DOCGATE_WORKERS: '1', DOCGATE_MAX_UPLOAD: '1MiB' }));
  const env = { DOCGATE_DATA_DIR: gateway.dataDir };
  [client, other] = await Promise.all([addClient(env, 'payroll'), addClient(env, 'claims')]);
});

const time = (offset: number) => new Date(Date.now() + offset).toISOString();
const timestamp = (expires: string) => `<u:Timestamp><u:Expires>${expires}</u:Expires></u:Timestamp>`;

function token(name: string | undefined, password: string | undefined, type = 'Text', more = '') {
  const typed = `<w:Password Type="${OASIS}-username-token-profile-1.0#Password${type}">${password}</w:Password>`;
  return `<w:UsernameToken><w:Username>${name}</w:Username>${typed}${more}</w:UsernameToken>`;
}

const text = ({ name, apiKey }: Sender) => token(name, apiKey);

function digest({ name, apiKey }: Sender, created = time(0)) {
  const nonce = randomBytes(16);
  const hash = createHash('sha1').update(nonce).update(`${created}${apiKey}`).digest('base64');
  const fields = `<w:Nonce>${nonce.toString('base64')}</w:Nonce><u:Created>${created}</u:Created>`;
  return token(name, hash, 'Digest', fields);
}

function secured(held: string, fields = NOTE, namespace = SOAP_11) {
  const prefixes = `xmlns:w="${OASIS}-wssecurity-secext-1.0.xsd" xmlns:u="${OASIS}-wssecurity-utility-1.0.xsd"`;
  const header = `<s:Header><w:Security ${prefixes} s:mustUnderstand="1">${held}</w:Security></s:Header>`;
  return envelope('submit', `${fields}<open>true</open>`, namespace, header);
}

/** The name of the client that a request made a job for, or the status and code of its fault. */
async function outcome(body: Buffer | string, headers: Record<string, string> = {}) {
  const answer = await post(gateway.url, body, headers);
  if (answer.status !== 200) return `${answer.status} ${answer.one('code') ?? answer.faultCode}`;
  const url = `${gateway.url}/v1/jobs/${answer.one('job/id')}`;
  const [mine, others] = [await statusOf(url, bearer(client)), await statusOf(url, bearer(other))];
  return [mine === 200 && client.name, others === 200 && other.name].filter(Boolean).join();
}

test("zeep converts with its UsernameToken in both forms, and reads a refusal's code", async () => {
  const source = `
import sys, zeep
from zeep.wsse.username import UsernameToken
url, name, key = sys.argv[1:]
client = zeep.Client(url + "/soap?wsdl")
for wsse in [UsernameToken(name, key), UsernameToken(name, key, use_digest=True), UsernameToken(name, "wrong"), None]:
    client.wsse = wsse
    try:
        print(client.service.convert(document=[{"name": "a.txt", "content": b"A note."}]).document[0].content[:4])
    except zeep.exceptions.Fault as fault:
        print(fault.detail.findtext(".//{urn:docgate:v1}code"))
`;
  const printed = await python(source, gateway.url, client.name, client.apiKey);
  expect(printed).toBe("b'%PDF'\nb'%PDF'\nUNAUTHORIZED\nUNAUTHORIZED\n");
});

const REFUSED = '500 UNAUTHORIZED';

test.each<[string, () => string, string]>([
  ['a text password', () => text(client), 'payroll'],
  ['a password of no Type', () => text(client).replace(/ Type="[^"]*"/, ''), 'payroll'],
  ['a digest', () => digest(other), 'claims'],
  ['a Timestamp that still holds', () => timestamp(time(MINUTE)) + digest(client), 'payroll'],
  ["another's key", () => text({ ...other, name: client.name }), REFUSED],
  ["a digest of another's key", () => digest({ ...other, name: client.name }), REFUSED],
  ['a digest of an unknown client', () => digest({ ...client, name: 'nobody' }), REFUSED],
  ['a digest of the wrong length', () => digest(client).replace(/(?<=Digest">)[^<]*/, 'AAAA'), REFUSED],
  ['a stale digest', () => digest(client, time(-20 * MINUTE)), REFUSED],
  ['a digest from the future', () => digest(client, time(20 * MINUTE)), REFUSED],
  ['a digest whose Created is no time', () => digest(client, 'today'), REFUSED],
  ['a digest without a nonce', () => digest(client).replace(/<w:Nonce>.*<\/w:Nonce>/, ''), REFUSED],
  ['an empty password', () => token(client.name, ''), REFUSED],
  ['an unknown Type', () => token(client.name, client.apiKey, 'Other'), REFUSED],
  ['an expired Timestamp', () => text(client) + timestamp(time(-1000)), REFUSED],
  ['an unreadable Timestamp', () => text(client) + timestamp('soon'), '500 INVALID_REQUEST'],
  ['two tokens', () => text(client) + text(other), '500 INVALID_REQUEST'],
  ['a signature', () => `${text(client)}<Signature xmlns="urn:signature"/>`, '500 soap:MustUnderstand'],
  ['only a Timestamp', () => timestamp(time(MINUTE)), '401 UNAUTHORIZED'],
])('a Security header with %s', async (_what, held, expected) => {
  expect(await outcome(secured(held()))).toBe(expected);
});

describe('a Timestamp is answered with a Timestamp', () => {
  const stamped = (fields = NOTE, namespace = SOAP_11) =>
    secured(timestamp(time(MINUTE)) + text(client), fields, namespace);

  function expectTimestamp({ header }: Awaited<ReturnType<typeof parse>>, since: number) {
    const security = header('Security')!;
    const [created, expires] = ['Created', 'Expires'].map((name) =>
      Date.parse(security.get(`u:Timestamp/u:${name}`, { u: `${OASIS}-wssecurity-utility-1.0.xsd` })!.content),
    );
    expect(security.namespaceUri).toBe(`${OASIS}-wssecurity-secext-1.0.xsd`);
    expect(security.attrs).toEqual([]);
    expect(created).toBeGreaterThanOrEqual(since);
    expect(created).toBeLessThanOrEqual(Date.now());
    expect(expires).toBe(created! + 5 * MINUTE);
  }

  test.each<[string, number, () => Buffer | string, Record<string, string>?]>([
    ['a response', 200, () => stamped()],
    ['a response in SOAP 1.2', 200, () => stamped(NOTE, SOAP_12)],
    ['a response in MTOM', 200, () => multipart({ root: stamped() }), { 'content-type': MTOM }],
    ['a fault', 500, () => stamped('<colour/>')],
    ['a fault in SOAP 1.2', 400, () => stamped('<colour/>', SOAP_12)],
    ['a fault for XML that breaks off', 500, () => stamped().slice(0, -30)],
    ['the refusal of that Timestamp', 500, () => secured(timestamp(time(-MINUTE)) + text(client))],
  ])('in %s', async (_what, status, body, headers = {}) => {
    const since = Date.now();
    const answer = await post(gateway.url, body(), headers);
    expect(answer.status).toBe(status);
    expectTimestamp(answer, since);
  });

  test('in the refusal of an upload by its announced length', async () => {
    const since = Date.now();
    const headers = { 'content-type': 'text/xml', 'content-length': 2 ** 30 };
    const sending = request(`${gateway.url}/soap`, { method: 'POST', headers });
    sending.write(stamped());
    const [response] = (await once(sending, 'response')) as [IncomingMessage];
    const answer = await parse('text/xml', await buffer(response));
    sending.destroy();
    expect(answer.one('reason')).toContain('announced');
    expectTimestamp(answer, since);
  });

  test('and nothing else is', async () => {
    const answer = await post(gateway.url, secured(text(client)));
    expect([answer.status, answer.header('Security')]).toEqual([200, null]);
  });
});

test('a field of the token in the wrong namespace is told the right one', async () => {
  const answer = await post(gateway.url, secured(digest(client).replaceAll('u:Created', 'w:Created')));
  expect(answer.one('reason')).toContain(`Put it in the namespace "${OASIS}-wssecurity-utility-1.0.xsd"`);
});

test('a digest serves one request, however many documents it has', async () => {
  const body = secured(digest(client), NOTE + NOTE, SOAP_12);
  const outcomes = await Promise.all([outcome(body), outcome(body)]);
  expect(outcomes.sort()).toEqual(['400 UNAUTHORIZED', 'payroll']);
});

test('HTTP credentials serve where there is no token', async () => {
  expect(await outcome(envelope('submit', NOTE), basic(client))).toBe('payroll');
  expect(await outcome(secured(timestamp(time(MINUTE))), bearer(other))).toBe('claims');
  expect(await outcome(secured(text(client)), bearer(other))).toBe('payroll');
  expect(await outcome(secured(token(client.name, 'wrong')), bearer(other))).toBe(REFUSED);
});

test.each([envelope('listTemplates', ''), envelope('listTemplates', '', SOAP_12), ''])(
  'a request without credentials is challenged (%#)',
  async (body) => {
    const response = await send(gateway.url, body);
    expect([response.status, response.headers.get('www-authenticate')]).toEqual([401, expect.stringMatching(/Basic /)]);
    expect(await response.text()).toContain('<code>UNAUTHORIZED</code>');
  },
);

test('an attachment needs HTTP credentials only if it precedes the envelope', async () => {
  const root = () => secured(digest(client), document('note.txt', include('a')));
  const mtom = { 'content-type': MTOM };
  expect(await outcome(multipart({ root: root(), a: 'A note.' }), mtom)).toBe('payroll');
  expect(await outcome(multipart({ a: 'A note.', root: root() }), mtom)).toBe('401 UNAUTHORIZED');
  expect(await outcome(multipart({ a: 'A note.', root: root() }), { ...mtom, ...basic(client) })).toBe('payroll');
});

test.each([
  ['no credentials', () => envelope('submit', NOTE), 401],
  ['a wrong token', () => secured(token(client.name, 'wrong')), 500],
])('an upload with %s is refused at its start, with nothing stored', async (_what, body, status) => {
  const stored = () => readdir(`${gateway.dataDir}/files`, { recursive: true });
  const before = await stored();
  const sending = request(`${gateway.url}/soap`, { method: 'POST', headers: { 'content-type': 'text/xml' } });
  sending.write(body().replace(/(?<=<content>).*/, 'QUJD'.repeat(4096)));
  const [response] = (await once(sending, 'response')) as [IncomingMessage];
  const during = await stored();
  sending.destroy();
  expect(response.statusCode).toBe(status);
  expect(before).toEqual(expect.arrayContaining(during));
});
