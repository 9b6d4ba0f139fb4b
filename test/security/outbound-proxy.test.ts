import dns from 'node:dns/promises';
import { readFile, writeFile } from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import { text } from 'node:stream/consumers';
import type { TLSSocket } from 'node:tls';
import { jest } from '@jest/globals';
import { proxyGuard } from '../../src/outbound/address-guard.ts';
import { Outbound } from '../../src/outbound/outbound.ts';
import { readSettings } from '../../src/settings.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { docgate, type Env } from '../support/command.ts';
import { startGateway } from '../support/gateway.ts';
import { post, submit } from '../support/rest.ts';
import { until } from '../support/until.ts';
import { makeCertificates, startHost, startHttpProxy } from './outbound-servers.ts';

const shared = stoppedIn(afterAll);
const own = stoppedIn(afterEach);
const FORBIDDEN = { code: 'FORBIDDEN' };
const headers = { Authorization: 'Bearer hush' };
let pki: Awaited<ReturnType<typeof makeCertificates>>;
let identity: Env;

beforeAll(async () => {
  pki = await shared(makeCertificates());
  identity = {
    DOCGATE_OUTBOUND_CA: pki.cert('ca'),
    DOCGATE_OUTBOUND_CERT: pki.cert('client'),
    DOCGATE_OUTBOUND_KEY: pki.key('client'),
  };
  // No name server is asked: `inside.test` is on loopback, and no other name resolves.
  const lookup = async (host: string) => {
    if (host !== 'inside.test' && !isIP(host)) throw new Error(`getaddrinfo ENOTFOUND ${host}`);
    return [{ address: isIP(host) ? host : '127.0.0.1', family: 4 }];
  };
  jest.spyOn(dns, 'lookup').mockImplementation(lookup as never);
});
afterAll(() => jest.restoreAllMocks());

const open = (env: Env) => Outbound.open(readSettings(env), async () => false);
const read = (outbound: Outbound, url: string) => outbound.download({ url, headers }, (content) => text(content));
const secureHost = async (name = 'server') => own(startHost(await pki.serverOptions(name)));
const shownBy = ({ socket }: IncomingMessage) => (socket as TLSSocket).getPeerCertificate().subject?.CN;

test.each([
  ['dms.example.com', ['93.184.215.14'], 'proxy'],
  ['dms.example.com', [], 'proxy'],
  ['2606:4700::1', ['2606:4700::1'], 'proxy'],
  ['dms.example.com', ['93.184.215.14', '10.0.0.1'], 'refused'],
  ['169.254.169.254', ['169.254.169.254'], 'refused'],
  ['::1', ['::1'], 'refused'],
  ['intranet', [], 'refused'],
  ['Localhost.', [], 'refused'],
  ['metadata.cloud.internal', [], 'refused'],
  ['a.corp.example', [], 'direct'],
  ['a.corp.example', ['93.184.215.14'], 'direct'],
  ['dms', ['10.4.0.1'], 'direct'],
])('with a proxy, the way to %s at %j is: %s', (host, addresses, way) => {
  expect(proxyGuard(['*.corp.example', '10.4.0.0/16'], false)(host, addresses)).toBe(way);
});

test('a private authority is trusted only when it is named, and only for the names in its certificate', async () => {
  const { url, port, requests } = await secureHost();
  const allow = { DOCGATE_OUTBOUND_ALLOW: '127.0.0.1' };
  await expect(read(await open(allow), url)).rejects.toThrow(/certificate/);
  await expect(read(await open({ ...allow, DOCGATE_OUTBOUND_CA: pki.cert('other') }), url)).rejects.toThrow(
    /certificate/,
  );
  const trusting = await open({ ...allow, DOCGATE_OUTBOUND_CA: pki.cert('ca') });
  await expect(read(trusting, `https://inside.test:${port}`)).rejects.toThrow(/altnames/);
  expect(requests).toEqual([]);
  expect(await read(trusting, url)).toBe('hello');
  expect(requests.map(shownBy)).toEqual([undefined]);
});

describe.each(['http', 'https'])('through an %s proxy', (scheme) => {
  const CREDENTIALS = `Basic ${Buffer.from('corp\\me:p@ss%').toString('base64')}`;
  async function proxyTo(port: number, status?: number, env: Env = {}) {
    const tls = scheme === 'https' ? await pki.serverOptions('proxy') : undefined;
    const proxy = await own(startHttpProxy(port, { tls, status }));
    const DOCGATE_OUTBOUND_PROXY = proxy.url.replace('//', '//corp%5Cme:p%40ss%@');
    return { proxy, outbound: await open({ ...identity, DOCGATE_OUTBOUND_PROXY, ...env }) };
  }

  test('an http:// URL is asked for whole, and its path cannot name another host', async () => {
    const host = await own(startHost());
    const { proxy, outbound } = await proxyTo(host.port);
    expect(await read(outbound, 'http://dms.test:81//inside.test/a?b=c')).toBe('hello');
    expect(proxy.requests.map(({ url, headers }) => [url, headers['proxy-authorization']])).toEqual([
      ['http://dms.test:81//inside.test/a?b=c', CREDENTIALS],
    ]);
    expect(host.requests[0]!.headers).toMatchObject({ host: 'dms.test:81', authorization: 'Bearer hush' });
  });

  test('an https:// URL gets a tunnel, and proxy and host each see their own credentials alone', async () => {
    const host = await secureHost();
    const { proxy, outbound } = await proxyTo(host.port);
    const reused = async () =>
      (await read(outbound, 'https://dms.test/a')) && host.requests.length > proxy.requests.length;
    await until(reused, 'a reused tunnel');
    const [tunnel, request] = [proxy.requests[0]!, host.requests[0]!];
    expect([tunnel.method, tunnel.url, tunnel.headers['proxy-authorization']]).toEqual([
      'CONNECT',
      'dms.test:443',
      CREDENTIALS,
    ]);
    expect([request.headers.authorization, shownBy(request)]).toEqual(['Bearer hush', 'client']);
    expect([tunnel.headers.authorization, request.headers['proxy-authorization']]).toEqual([undefined, undefined]);
    if (scheme === 'https') expect(shownBy(tunnel)).toBeUndefined();
  });

  test('a tunnel that leads to another host gets no request', async () => {
    const host = await secureHost('proxy');
    const { outbound } = await proxyTo(host.port);
    await expect(read(outbound, 'https://dms.test/')).rejects.toThrow(/altnames|CN/);
    expect(host.requests).toEqual([]);
  });

  test("a refused tunnel is an error that names the proxy, and never the host's answer", async () => {
    const { outbound } = await proxyTo((await secureHost()).port, 410);
    const request = { url: 'https://dms.test/', method: 'POST', signal: new AbortController().signal };
    await expect(outbound.request(request)).rejects.toThrow(
      'the proxy opened no tunnel to dms.test:443 (it answered 410)',
    );
  });

  test('the proxy is not asked for a private host, nor after a redirect to one', async () => {
    const inner = await own(startHost());
    const host = await own(
      startHost(undefined, (_request, response) => void response.writeHead(302, { location: inner.url }).end()),
    );
    const { proxy, outbound } = await proxyTo(host.port);
    for (const name of ['127.0.0.1', '0x7f.1', 'inside.test', 'localhost']) {
      await expect(outbound.check(`http://${name}:${inner.port}`)).rejects.toMatchObject(FORBIDDEN);
      await expect(read(outbound, `https://${name}:${inner.port}`)).rejects.toMatchObject(FORBIDDEN);
    }
    expect(proxy.sockets).toEqual([]);
    await expect(read(outbound, 'http://dms.test/')).rejects.toMatchObject(FORBIDDEN);
    expect([proxy.requests.length, inner.sockets.length]).toEqual([1, 0]);
  });

  test.each(['inside.test', '127.0.0.0/24'])('a host that is listed as %s is reached directly', async (entry) => {
    const { port } = await own(startHost());
    const { proxy, outbound } = await proxyTo(port, 200, { DOCGATE_OUTBOUND_ALLOW: entry });
    expect(await read(outbound, `http://inside.test:${port}`)).toBe('hello');
    expect(proxy.sockets).toEqual([]);
  });
});

test('a gateway fetches and calls back through a proxy, with its certificate, and trusts what Node trusts too', async () => {
  const [host, listed] = [await secureHost(), await secureHost('other')];
  const proxy = await own(startHttpProxy(host.port));
  const noNames = `import dns from 'node:dns/promises'; const { lookup } = dns;
    dns.lookup = (host, options) => host.endsWith('.test') ? Promise.reject(new Error('unknown')) : lookup(host, options);`;
  const gateway = await own(
    startGateway({
      ...identity,
      DOCGATE_OUTBOUND_PROXY: proxy.url.replace('//', '//me:hush@'),
      DOCGATE_LOG_LEVEL: 'debug',
      NODE_EXTRA_CA_CERTS: pki.cert('other'),
      NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(noNames)}`,
    }),
  );
  const inputs = [{ url: 'https://dms.test/a.txt', headers }, { url: `${listed.url}/b.txt` }];
  const { id } = await submit(gateway, { inputs, callback: { url: 'https://dms.test/done', headers } });
  await gateway.logged('notification delivered', { jobId: id });
  expect(host.requests.map(({ method, url, headers }) => [method, url, headers.authorization])).toEqual([
    ['GET', '/a.txt', 'Bearer hush'],
    ['POST', '/done', 'Bearer hush'],
  ]);
  expect(listed.requests.map(shownBy)).toEqual(['client']);

  await proxy.stop();
  const failure = await (await post(gateway, '/v1/jobs', { inputs })).text();
  expect(failure).toContain('could not be fetched');
  expect(JSON.stringify([failure, gateway.logs, gateway.stdout])).not.toContain('hush');
});

test('a PEM file that cannot be used is named, with the cause', async () => {
  const whole = await readFile(pki.cert('ca'), 'utf8');
  await writeFile(pki.cert('cut'), whole + whole.slice(0, 200));
  const cases: [string, string, string][] = [
    ['CA', pki.cert('missing'), 'no such file'],
    ['CA', pki.key('ca'), 'no certificate'],
    ['CA', pki.cert('cut'), 'incomplete'],
    ['CERT', pki.key('client'), 'no certificate'],
    ['KEY', pki.cert('client'), 'no private key'],
    ['KEY', pki.key('server'), 'not the key of'],
  ];
  for (const [name, path, cause] of cases) {
    const setting = `DOCGATE_OUTBOUND_${name}`;
    await expect(open({ ...identity, [setting]: path })).rejects.toThrow(new RegExp(`${setting}=.*${cause}`));
  }
});

test('such a file stops the start', async () => {
  const env = { DOCGATE_OUTBOUND_CA: pki.key('ca'), DOCGATE_DATA_DIR: `${pki.key('ca')}.data`, DOCGATE_PORT: '0' };
  const { code, stderr } = await docgate(['serve'], env);
  expect([code === 0, stderr]).toEqual([false, expect.stringContaining('DOCGATE_OUTBOUND_CA=')]);
});
