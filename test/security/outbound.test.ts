import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { Outbound } from '../../src/outbound/outbound.ts';
import { document, envelope, post as soap, SOAP_11 } from '../soap/client.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { inline, NOTE, post } from '../support/rest.ts';
import { until } from '../support/until.ts';

const own = stoppedIn(afterEach);
const FORBIDDEN = { code: 'FORBIDDEN', message: expect.stringContaining('DOCGATE_OUTBOUND_ALLOW') };

/** Every address in this file is that of such a server, on loopback. */
function serve(host: string, listener: RequestListener = (_request, response) => void response.end('hello')) {
  const seen = { connections: 0, requests: 0 };
  const server = createServer(listener)
    .on('connection', () => seen.connections++)
    .on('request', () => seen.requests++);
  return own(
    once(server.listen(0, host), 'listening').then(() => {
      const { port } = server.address() as AddressInfo;
      return { url: `http://${host}:${port}`, port, seen, stop: async () => server.close().closeAllConnections() };
    }),
  );
}

const redirectTo = (location: string) =>
  serve('127.0.0.2', (_request, response) => void response.writeHead(302, { location }).end());
const allowing = (allow: string[], patience?: number) =>
  new Outbound({ allow, loopbackAllowed: async () => false, patience });
const read = (outbound: Outbound, url: string) => outbound.download({ url }, (content) => text(content));

test.each(['127.0.0.1', 'localhost', '2130706433', '0x7f.1', '[::ffff:127.0.0.1]'])(
  'a server that is not allowed sees no connection when named as %s',
  async (host) => {
    const { port, seen } = await serve('127.0.0.1');
    const url = `http://${host}:${port}/`;
    await expect(allowing([]).check(url)).rejects.toMatchObject(FORBIDDEN);
    await expect(read(allowing([]), url)).rejects.toMatchObject(FORBIDDEN);
    expect(seen.connections).toBe(0);
    await allowing(['127.0.0.1']).check(url);
    expect(await read(allowing(['127.0.0.1']), url)).toBe('hello');
  },
);

test('each redirect passes the guard', async () => {
  const inner = await serve('127.0.0.3');
  const outer = await redirectTo(inner.url);
  await expect(read(allowing(['127.0.0.2']), outer.url)).rejects.toMatchObject(FORBIDDEN);
  expect([outer.seen.requests, inner.seen.connections]).toEqual([1, 0]);
  expect(await read(allowing(['127.0.0.2/31']), outer.url)).toBe('hello');
});

test.each(['127.0.0.1', 'localhost'])('a kept-alive connection to %s ends with its permission', async (host) => {
  const { port, seen } = await serve('127.0.0.1');
  let allowed = true;
  const outbound = new Outbound({ allow: [], loopbackAllowed: async () => allowed });
  const url = `http://${host}:${port}/`;
  await until(async () => (await read(outbound, url)) && seen.requests > seen.connections, 'a reused connection');
  const before = { ...seen };
  allowed = false;
  await expect(read(outbound, url)).rejects.toMatchObject(FORBIDDEN);
  expect(seen).toEqual(before);
});

test.each([
  ['plain', {}, Buffer.from('x')],
  ['compressed', { 'content-encoding': 'gzip' }, gzipSync('x')],
])('a %s download that only trickles is given up', async (_kind, headers, drop) => {
  const { url } = await serve('127.0.0.2', (_request, response) => {
    const timer = setInterval(() => response.write(drop), 20);
    response.writeHead(200, headers).on('close', () => clearInterval(timer));
  });
  await expect(read(allowing(['127.0.0.2'], 300), url)).rejects.toThrow(/could not be fetched: less than \d+ bytes/);
});

describe('a gateway with a client', () => {
  const shared = stoppedIn(afterAll);
  const key = 'an-admin-key-for-this-test';
  const headers = { authorization: `Bearer ${key}` };
  let gateway: Gateway;

  beforeAll(async () => {
    const settings = { DOCGATE_ADMIN_KEY: key, DOCGATE_OUTBOUND_ALLOW: '127.0.0.2', DOCGATE_MAX_UPLOAD: '1MiB' };
    gateway = await shared(startGateway({ DOCGATE_WORKERS: '0', ...settings }));
  });

  test('refuses a callback, an input and a ReplyTo at submission', async () => {
    const { url, seen } = await serve('127.0.0.3');
    const redirected = (await redirectTo(url)).url;
    const requests = [
      { inputs: [inline(NOTE)], callback: { url } },
      { inputs: [{ url }] },
      { inputs: [{ url: redirected }] },
    ];
    for (const request of requests) {
      const response = await post(gateway, '/v1/jobs', request, headers);
      expect(await response.json()).toMatchObject({ status: 403, detail: FORBIDDEN.message });
    }
    const header = `<s:Header xmlns:a="http://www.w3.org/2005/08/addressing"><a:MessageID>urn:m:1</a:MessageID>
      <a:ReplyTo><a:Address>${url}</a:Address></a:ReplyTo></s:Header>`;
    const call = envelope('convert', document('a.txt', Buffer.from('a')), SOAP_11, header);
    expect((await soap(gateway.url, call, headers)).one('code')).toBe('FORBIDDEN');
    expect(seen.connections).toBe(0);
  });

  test('counts a compressed input by what it unpacks to', async () => {
    const { url } = await serve('127.0.0.2', (_request, response) => {
      response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync(Buffer.alloc(8 << 20)));
    });
    const response = await post(gateway, '/v1/jobs', { inputs: [{ url }] }, headers);
    expect(await response.json()).toMatchObject({ status: 413, detail: expect.stringContaining('DOCGATE_MAX_UPLOAD') });
  });
});
