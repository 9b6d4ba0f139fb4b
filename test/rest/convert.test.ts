import { createHash } from 'node:crypto';
import { stoppedIn } from '../support/cleanup.ts';
import { lockedPdf, textPdf, UNKNOWN_BYTES } from '../support/documents.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { pdfText } from '../support/pdf.ts';
import { download, ended, form, inline, NOTE, post, result, submit, type JobView } from '../support/rest.ts';
import { CLAIM } from '../support/samples.ts';

const shared = stoppedIn(afterAll);
let gateway: Gateway;

beforeAll(async () => {
  gateway = await shared(startGateway({ DOCGATE_WORKERS: '1' }));
});

const sha256 = (content: Uint8Array | string) => createHash('sha256').update(content).digest('hex');

test('a form makes a job that reports its input, contents and result', async () => {
  const response = await post(gateway, '/v1/jobs', form([CLAIM], { reference: 'claim 1042', priority: 'high' }));
  const { id } = (await response.json()) as JobView;
  expect(response.status).toBe(202);
  expect(response.headers.get('location')).toMatch(new RegExp(`/v1/jobs/${id}$`));
  expect(id).toMatch(/^[\da-f]{8}-[\da-f]{4}-7/);

  const pdf = await result(gateway, id);
  const job = await ended(gateway, id);
  expect(job).toMatchObject({
    state: 'succeeded',
    percent: 100,
    template: 'x2pdf',
    reference: 'claim 1042',
    priority: 'high',
    attempts: 1,
    inputs: [
      { name: 'claim.eml', mediaType: 'message/rfc822', size: CLAIM.content.length, sha256: sha256(CLAIM.content) },
    ],
    results: [{ name: 'claim.pdf', mediaType: 'application/pdf', size: pdf.length, sha256: sha256(pdf), pages: 2 }],
    contents: [{ name: 'claim.eml', status: 'converted', firstPage: 1, pages: 2 }],
    warnings: [],
    error: null,
  });
  expect(Date.parse(job.createdAt)).toBeLessThanOrEqual(Date.parse(job.startedAt!));
  expect(Date.parse(job.startedAt!)).toBeLessThanOrEqual(Date.parse(job.finishedAt!));
  expect(job.links.map((link) => link.rel)).toEqual(expect.arrayContaining(['self', 'result']));
  expect(job.links.map((link) => link.rel)).not.toContain('cancel');
  expect(pdfText(pdf)).toContain('Hail broke a pane');
});

test('a JSON request converts stored and inline inputs in order', async () => {
  const stored = await post(gateway, '/v1/files', form([{ name: 'a.txt', content: 'Stored first' }]));
  const { fileId } = (await stored.json()) as { fileId: string };
  const { id } = await submit(gateway, { inputs: [{ fileId }, inline({ name: 'b.txt', content: 'Inline second' })] });
  expect(pdfText(await result(gateway, id))).toMatch(/Stored first.*Inline second/s);
});

test('convert answers with the PDF itself, named after the input', async () => {
  const response = await post(gateway, '/v1/convert', form([{ name: 'Grüße €.txt', content: 'Grüße aus Köln' }]));
  expect(response.status).toBe(200);
  expect(response.headers.get('content-type')).toBe('application/pdf');
  expect(response.headers.get('content-disposition')).toContain(encodeURIComponent('Grüße €.pdf'));
  expect(pdfText(Buffer.from(await response.arrayBuffer()))).toContain('Grüße aus Köln');
});

test('several results come as one ZIP', async () => {
  const { id } = await submit(gateway, form([NOTE, CLAIM], { 'param.merge': 'false' }));
  const zip = await result(gateway, id);
  expect((await ended(gateway, id)).results.map((file) => file.name)).toEqual(['note.pdf', 'claim.pdf']);
  expect(zip.toString('latin1')).toMatch(/^PK.*note\.pdf.*claim\.pdf/s);
});

test('a pre-signed url gives its own result and no other file', async () => {
  const job = await ended(gateway, (await submit(gateway)).id);
  const { url, fileId } = job.results[0]!;
  expect(await download(url)).toEqual(await result(gateway, job.id));
  expect((await fetch(url.replace(fileId, job.inputs[0]!.fileId))).status).toBe(403);
});

test.each([
  ['empty.pdf', 'CORRUPT_INPUT', async () => ''],
  ['truncated.pdf', 'CORRUPT_INPUT', async () => (await textPdf('Cut short')).subarray(0, 200)],
  ['unknown.bin', 'UNSUPPORTED_FORMAT', async () => UNKNOWN_BYTES],
  ['locked.pdf', 'PASSWORD_REQUIRED', async () => lockedPdf(await textPdf('Private'), 'open sesame')],
])('%s fails at the first attempt with %s and its name', async (name, code, content) => {
  const { id } = await submit(gateway, form([{ name, content: await content() }]));
  const response = await fetch(`${gateway.url}/v1/jobs/${id}/result`, { headers: { prefer: 'wait=60' } });
  expect(response.status).toBe(422);
  expect(response.headers.get('content-type')).toContain('application/problem+json');
  expect(await response.json()).toMatchObject({ status: 422, code, detail: expect.stringContaining(name) });
  expect(await ended(gateway, id)).toMatchObject({ state: 'failed', attempts: 1, results: [], error: { code } });
});

test('a password opens a locked PDF, and is neither shown nor logged', async () => {
  const locked = { name: 'locked.pdf', content: lockedPdf(await textPdf('Private'), 'open sesame') };
  const accepted = await submit(gateway, form([locked], { 'param.password': 'open sesame' }));
  const job = await ended(gateway, accepted.id);
  expect(job.state).toBe('succeeded');
  expect(JSON.stringify([accepted, job, gateway.logs])).not.toContain('open sesame');
});
