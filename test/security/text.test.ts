import { mkdir, mkdtemp, readdir, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import contentDisposition from 'content-disposition';
import { XmlDocument } from 'libxml2-wasm';
import { envelope, post as soap } from '../soap/client.ts';
import { openBroker, type Broker } from '../support/amqp.ts';
import { mail } from '../support/documents.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { pdfText } from '../support/pdf.ts';
import { python } from '../support/python.ts';
import { download, ended, inline, NOTE, post, result, submit, type JobView } from '../support/rest.ts';

const AWKWARD = [
  '<b>bold<b> &amp; ]]> <!--',
  `"double" 'single' {{ 7 }}`,
  'one\r\nX-Injected: two',
  '../../../escaped',
  '..\\..\\escaped',
  '--version',
  '$(echo ran) `echo ran`;',
  'left\u202eright',
];
const NAMES = AWKWARD.map((text) => `${text}.txt`);
const withoutControls = (text: string) => text.replace(/\p{Cc}/gu, ' ');
const flat = (name: string) => withoutControls(name).replace(/[/\\:]/g, '_');
const squeezed = (text: string) => text.replace(/[\s\p{Cc}\p{Cf}\ufffd]/gu, '');

let root: string;
let broker: Broker;
let gateway: Gateway;
let job: JobView;

beforeAll(async () => {
  root = await mkdtemp(join(tmpdir(), 'docgate-text-'));
  // Deep enough that a name which climbed out would still land where the last test looks.
  const [DOCGATE_DATA_DIR, TMPDIR] = [join(root, 'a/b/data'), join(root, 'a/b/tmp')];
  await mkdir(TMPDIR, { recursive: true });
  broker = await openBroker();
  gateway = await startGateway({ ...broker.env, DOCGATE_WORKERS: '1', DOCGATE_DATA_DIR, TMPDIR });
  const inputs = NAMES.map((name) => inline({ ...NOTE, name }));
  const { id } = await submit(gateway, { inputs, reference: AWKWARD.join(), parameters: { merge: false } });
  job = await ended(gateway, id);
});

afterAll(async () => {
  await gateway.stop();
  await broker.stop();
  await rm(root, { recursive: true });
});

test('names and references stay text in JSON, XML and SOAP', async () => {
  const expected = [AWKWARD.join(), ...NAMES.map(withoutControls)];
  expect([job.reference, ...job.inputs.map(({ name }) => name)]).toEqual(expected);
  const xml = XmlDocument.fromBuffer(await download(`${gateway.url}/v1/jobs/${job.id}`, { accept: 'application/xml' }));
  expect([...xml.find('/job/reference'), ...xml.find('/job/inputs/*/name')].map((node) => node.content)).toEqual(
    expected,
  );
  const answer = await soap(gateway.url, envelope('getJob', `<jobId>${job.id}</jobId>`));
  expect([answer.one('job/reference'), ...answer.all('job//name')]).toEqual(expect.arrayContaining(expected));
});

test.each([
  ['reference', { inputs: [inline(NOTE)], reference: 'a\0b' }],
  ['name', { inputs: [inline({ ...NOTE, name: 'a\0b' })] }],
])('a %s with a NUL is refused', async (field, request) => {
  const response = await post(gateway, '/v1/jobs', request);
  expect(await response.json()).toMatchObject({ status: 400, detail: expect.stringContaining(field) });
});

test.each(['/v1', '/jadiceServer'])('a download from %s offers the name without its path', async (base) => {
  for (const [index, { fileId }] of job.inputs.entries()) {
    const { headers } = await fetch(`${gateway.url}${base}/files/${fileId}`, { method: 'HEAD' });
    expect(contentDisposition.parse(headers.get('content-disposition')!).parameters.filename).toBe(flat(NAMES[index]!));
    expect(headers.has('x-injected')).toBe(false);
  }
});

test('a ZIP has one flat entry for each name', async () => {
  const path = join(root, 'result.zip');
  await writeFile(path, await result(gateway, job.id));
  const script = 'import json, sys, zipfile; print(json.dumps(zipfile.ZipFile(sys.argv[1]).namelist()))';
  const entries = JSON.parse(await python(script, path)) as string[];
  await rm(path);
  expect(entries).toEqual(job.results.map(({ name }) => flat(name)));
  expect(entries).toHaveLength(NAMES.length);
});

test('the cover page shows a subject and the names of attachments as text', async () => {
  const attachments = Object.fromEntries([...NAMES, 'nul\0byte.txt'].map((name) => [name, NOTE.content]));
  const content = mail({ subject: `Start\0 ${AWKWARD.join(' ')}`, attachments });
  const { id } = await submit(gateway, { template: 'mail2pdf', inputs: [inline({ name: 'mail.eml', content })] });
  const text = squeezed(pdfText(await result(gateway, id)));
  expect(text).toContain(squeezed(`Start ${AWKWARD.slice(0, -1).join(' ')}`));
  for (const name of NAMES.filter((name) => !name.includes('\u202e'))) expect(text).toContain(squeezed(name));
});

test('a log line holds awkward text as one value', async () => {
  const messageId = AWKWARD.join();
  await broker.request('no request', { messageId });
  await gateway.logged('request rejected', { messageId });
  expect(gateway.logs.filter((line) => !line.level)).toEqual([]);
});

test('no file is named by a client, or left outside the data directory', async () => {
  await gateway.terminate();
  const entries = await readdir(root, { recursive: true, withFileTypes: true });
  const files = entries.filter((entry) => entry.isFile()).map((entry) => join(entry.parentPath, entry.name));
  expect(files.length).toBeGreaterThan(NAMES.length);
  expect(files.filter((path) => !path.startsWith(gateway.dataDir) || path.includes('escaped'))).toEqual([]);
});
