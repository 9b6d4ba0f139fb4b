import { readdirSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { parse } from 'yaml';
import { readXmlTree } from '../../src/xml-tree.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { form, NOTE, submit } from '../support/rest.ts';
import { until } from '../support/until.ts';
import { apiOf, type Api } from './api.ts';

const shared = stoppedIn(afterAll);
let gateway: Gateway;
let api: Api;

beforeAll(async () => {
  gateway = await shared(startGateway({ DOCGATE_WORKERS: '0' }));
  api = await apiOf(gateway);
});

describe('downloads', () => {
  let path: string;
  let etag: string;

  beforeAll(async () => {
    const { body } = await api.call<{ fileId: string; sha256: string }>('POST', '/v1/files?name=a.txt', '0123456789');
    [path, etag] = [`/v1/files/${body.fileId}`, `"${body.sha256}"`];
  });

  test.each([
    ['bytes=2-4', 206, 'bytes 2-4/10', '234'],
    ['bytes=7-', 206, 'bytes 7-9/10', '789'],
    ['bytes=-2', 206, 'bytes 8-9/10', '89'],
    ['bytes=-99', 206, 'bytes 0-9/10', '0123456789'],
    ['bytes=8-99', 206, 'bytes 8-9/10', '89'],
    ['bytes=10-', 416, 'bytes */10', expect.stringContaining('10 bytes')],
    ['bytes=0-1,5-6', 200, null, '0123456789'],
    ['pages=1-2', 200, null, '0123456789'],
  ])('Range: %s gives %d', async (range, ...expected) => {
    const { status, headers, text } = await api.call('GET', path, undefined, { range });
    expect([status, headers.get('content-range'), text]).toEqual(expected);
  });

  test('conditions are held against the ETag', async () => {
    const status = async (headers: Record<string, string>) => (await api.call('GET', path, undefined, headers)).status;
    expect(await status({ 'if-none-match': `"other", W/${etag}` })).toBe(304);
    expect(await status({ 'if-none-match': '"other"' })).toBe(200);
    expect(await status({ range: 'bytes=1-', 'if-range': etag })).toBe(206);
    expect(await status({ range: 'bytes=1-', 'if-range': '"other"' })).toBe(200);
  });
});

test.each([
  ['filename="Größe 請求.txt"', 'Größe 請求.txt'],
  [`filename="Gr__e.txt"; filename*=UTF-8''Gr%C3%B6%C3%9Fe.txt`, 'Größe.txt'],
  ['filename="Zoë %22Z%22 100%25.txt"', 'Zoë "Z" 100%25.txt'],
])('a file sent with %s keeps its name both ways', async (parameter, name) => {
  const body = `--b\r\nContent-Disposition: form-data; name="file"; ${parameter}\r\n\r\nText\r\n--b--\r\n`;
  const type = { 'content-type': 'multipart/form-data; boundary=b' };
  const stored = await api.call<{ fileId: string; name: string }>('POST', '/v1/files', body, type);
  const { headers } = await api.call('GET', `/v1/files/${stored.body.fileId}`);

  expect(stored.body.name).toBe(name);
  expect(decodeURIComponent(headers.get('content-disposition')!.split("filename*=UTF-8''")[1]!)).toBe(name);
});

describe('XML', () => {
  const XML = { 'content-type': 'application/xml' };
  const child = (xml: string, name: string) => readXmlTree(xml).children.find((element) => element.name === name);

  test('a request in XML is answered in XML, and its text stays text', async () => {
    const created = await api.call(
      'POST',
      '/v1/jobs',
      `<jobRequest><open>true</open><reference>a &lt;b&gt; &amp; ü</reference>
        <parameters><parameter name="merge">false</parameter></parameters></jobRequest>`,
      XML,
    );
    expect(child(created.text, 'state')?.text).toBe('open');
    expect(child(created.text, 'reference')?.text).toBe('a <b> & ü');
    expect(child(created.text, 'parameters')?.children).toMatchObject([
      { attributes: { name: 'merge' }, text: 'false' },
    ]);

    const change =
      '<jobChange xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"><reference xsi:nil="true"/></jobChange>';
    const changed = await api.call('PATCH', `/v1/jobs/${child(created.text, 'id')?.text}`, change, XML);
    expect([changed.status, child(changed.text, 'reference')]).toEqual([200, undefined]);
  });

  test('a problem comes in XML when asked', async () => {
    const { headers, text } = await api.call('GET', '/v1/jobs/none', undefined, { accept: 'application/xml' });
    expect(headers.get('content-type')).toContain('application/problem+xml');
    expect(child(text, 'code')?.text).toBe('NOT_FOUND');
  });

  test.each([
    ['text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8', 'json'],
    ['*/*', 'json'],
    ['text/xml; charset=UTF-8', 'xml'],
    ['application/json;q=0.5, application/xml', 'xml'],
  ])('Accept: %s gets %s', async (accept, format) => {
    const { headers } = await api.call('GET', '/v1/templates', undefined, { accept });
    expect(headers.get('content-type')).toContain(`application/${format}`);
  });
});

test('every path answers another method with 405 and the methods it has', async () => {
  for (const [path, operations] of Object.entries(api.document.paths)) {
    const response = await fetch(gateway.url + path.replace(/\{\w+\}/g, 'x'), {
      method: 'put' in operations ? 'POST' : 'PUT',
    });
    const allowed = response.headers
      .get('allow')
      ?.toLowerCase()
      .split(', ')
      .filter((method) => method !== 'head');
    expect([path, response.status, allowed]).toEqual([path, 405, Object.keys(operations)]);
  }
});

test('the OpenAPI document is the same in YAML, and all that it refers to is in it', async () => {
  const json = await api.call('GET', '/openapi.json');
  const referred = [...json.text.matchAll(/"\$ref":"([^"]+)"/g)].map(([, reference]) => reference);
  const present = Object.keys(api.document.components.schemas).map((name) => `#/components/schemas/${name}`);

  expect(parse((await api.call('GET', '/openapi.yaml')).text)).toEqual(json.body);
  expect(present).toEqual(expect.arrayContaining([...referred, '#/components/schemas/Job']));
});

test.each(['/docs', '/docs/'])('the page %s loads everything from the gateway', async (path) => {
  const html = await (await fetch(gateway.url + path)).text();
  const urls = [...html.matchAll(/"([^"]+\.(?:js|css))"/g)].map(([, url]) => new URL(url!, gateway.url + path));
  expect(urls.map((url) => url.origin)).toEqual(Array(3).fill(gateway.url));
  for (const url of urls) expect((await api.call('GET', url.pathname)).status).toBe(200);
});

describe('an upload broken off half-way leaves nothing behind', () => {
  const PART = '--b\r\nContent-Disposition: form-data; name="file"; filename="a.txt"\r\n\r\n';
  const stored = () =>
    readdirSync(join(gateway.dataDir, 'files'), { recursive: true, withFileTypes: true }).filter((entry) =>
      entry.isFile(),
    ).length;

  test.each([
    ['/v1/jobs', 'multipart/form-data; boundary=b', 2],
    ['/v1/files?name=a.txt', 'text/plain', 1],
    ['/v1/jobs/ID/inputs', 'multipart/form-data; boundary=b', 2],
  ])('%s', async (path, type, files) => {
    const { id } = await submit(gateway, form([NOTE], { open: 'true' }));
    const [filesBefore, jobsBefore] = [stored(), (await api.call('GET', '/v1/jobs')).text];
    const upload = request(gateway.url + path.replace('ID', id), { method: 'POST', headers: { 'content-type': type } });
    upload.on('error', () => undefined).write(`${PART}whole\r\n${PART}${'half'.repeat(50_000)}`);
    await until(() => stored() === filesBefore + files);
    upload.destroy();

    await until(() => stored() === filesBefore);
    expect((await api.call('GET', '/v1/jobs')).text).toBe(jobsBefore);
  });
});
