import { degrees, PDFDocument } from 'pdf-lib';
import { lockedPdf, mail, textPdf, UNKNOWN_BYTES } from '../support/documents.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { checkPdf, pdfBookmarks, pdfPageTexts, pdfText, runOnPdf } from '../support/pdf.ts';
import { download, ended, form, post, result, type JobView } from '../support/rest.ts';

let gateway: Gateway;
beforeAll(async () => (gateway = await startGateway({ DOCGATE_MAX_PAGES: '150' })));
afterAll(() => gateway.stop());

async function json<T>(pending: Promise<Response>, status: number): Promise<T> {
  const response = await pending;
  const body = await response.json();
  expect([response.status, body]).toEqual([status, expect.anything()]);
  return body as T;
}

async function upload(name: string, content: Buffer | string): Promise<string> {
  return (await json<{ fileId: string }>(post(gateway, '/v1/files', form([{ name, content }])), 201)).fileId;
}

function pages(title: string, ...pageSequences: object[]) {
  return { metadata: { title }, specification: { type: 'compositePaged', pageSequences } };
}

async function collect(elements: object[], metadata: object = { title: 'Case 7' }): Promise<string> {
  const created = post(gateway, '/v1/collections', { typeId: 'generic', metadata, elements });
  return (await json<{ id: string }>(created, 201)).id;
}

const start = (id: string, body?: object, headers = {}) => post(gateway, `/v1/collections/${id}/export`, body, headers);
const run = async (id: string, body?: object) => ended(gateway, (await json<JobView>(start(id, body), 202)).id);

async function exported(id: string, body?: object) {
  const job = await run(id, body);
  expect(job.error).toBeNull();
  const files = await Promise.all(job.results.map(({ url }) => download(url)));
  const [pdf = Buffer.alloc(0)] = files;
  if (job.results[0]?.mediaType === 'application/pdf') checkPdf(pdf);
  return { job, pdf, files };
}

const texts = (pdf: Buffer) => pdfPageTexts(pdf).map((text) => text.replace(/\s+/g, ' ').trim());
const attachments = (pdf: Buffer) => runOnPdf(pdf, 'pdfdetach', (path) => ['-list', path]).toString();
const expanded = (pdf: Buffer) =>
  runOnPdf(pdf, 'qpdf', (path) => ['--qdf', '--object-streams=disable', path, '-']).toString('latin1');

/** The page that each link on a page leads to. */
function linksOn(pdf: Buffer, page: number): number[] {
  const args = ['-xml', '-i', '-stdout', '-f', `${page}`, '-l', `${page}`];
  const xml = runOnPdf(pdf, 'pdftohtml', (path) => [...args, path]).toString();
  return [...new Set([...xml.matchAll(/href="[^"]*#(\d+)"/g)].map(([, target]) => Number(target)))];
}

/** Left, top, right and bottom of what is pure red on a page, in points as displayed. */
function redBox(pdf: Buffer, page: number): number[] {
  const ppm = runOnPdf(pdf, 'pdftoppm', (path) => ['-cropbox', '-r', '72', '-f', `${page}`, '-l', `${page}`, path]);
  const [width = 0, height = 0] = ppm.toString('latin1', 3, 20).split(/\s/).map(Number);
  const pixels = ppm.subarray(-width * height * 3);
  const red = [...Array(width * height).keys()].filter((at) => pixels.readUIntBE(at * 3, 3) === 0xff0000);
  const [xs, ys] = [red.map((at) => at % width), red.map((at) => Math.floor(at / width))];
  return [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)].map((at) => Math.round(at / 10) * 10);
}

const redaction = { type: 'redaction', pageIndex: 0, x: 0, y: 100, width: 595, height: 60 };
const PLAIN = { tableOfContents: false };

test('binds pages, notes and other collections in order, with contents and bookmarks', async () => {
  const letter = await upload('letter.pdf', await textPdf('one', 'two', 'three'));
  const message = await upload('claim.eml', mail({ attachments: { 'bill.pdf': await textPdf('bill') } }));
  const annex = await collect([pages('Rest', { contentURI: letter, pageIndices: [1] })]);
  const { job, pdf } = await exported(
    await collect([
      pages('Letter', { contentURI: letter, pageIndices: [2, 0], bookmarks: [{ title: 'Start', pageIndex: 0 }] }),
      pages('Mail', { contentURI: message }),
      {
        metadata: { title: 'Remark' },
        specification: { type: 'embeddedArtifact', mediaType: 'text/plain', content: 'Seen.' },
      },
      { metadata: { title: 'Annex' }, specification: { type: 'collectionReference', collectionId: annex } },
    ]),
  );
  expect(texts(pdf)).toEqual([
    'Case 7 Contents Letter 2 Mail 4 Remark 6 Annex 7 Rest 7',
    ...['three', 'one', expect.stringContaining('A claim'), 'bill', 'Seen.', 'two'],
  ]);
  expect([linksOn(pdf, 1), linksOn(pdf, 4)]).toEqual([[2, 4, 6, 7], [5]]);
  const mark = (title: string, page: number, ...children: object[]) => ({ title, page, children });
  expect(pdfBookmarks(pdf)).toEqual([
    mark('Contents', 1),
    mark('Letter', 2, mark('Start', 3)),
    mark('Mail', 4, mark('bill.pdf', 5)),
    mark('Remark', 6),
    mark('Annex', 7, mark('Rest', 7)),
  ]);
  expect(job).toMatchObject({ results: [{ name: 'Case 7.pdf' }], steps: [{ id: 'bind' }, {}, {}, {}] });
  expect(job.warnings).toMatchObject([{ code: 'PAGE_NUMBERS_STALE', part: 'claim.eml' }]);
  expect(job.contents[0]?.children).toMatchObject([
    { name: 'Letter', firstPage: 2, pages: 2 },
    { name: 'Mail', firstPage: 4, pages: 2, children: [{ name: 'bill.pdf', firstPage: 5 }] },
    { name: 'Remark', firstPage: 6 },
    { name: 'Annex', children: [{ name: 'Rest', firstPage: 7 }] },
  ]);
});

test('numbers a long table of contents, and brings the fonts and files of a document once', async () => {
  const contentURI = await upload('claim.eml', mail({ attachments: { 'plan.bin': UNKNOWN_BYTES } }));
  const elements = Array.from({ length: 60 }, (_, at) => pages(`Copy ${at}`, { contentURI }));
  const [{ pdf }, single] = [
    await exported(await collect(elements)),
    await exported(await collect(elements.slice(0, 1))),
  ];
  expect(texts(pdf)).toHaveLength(122);
  expect(texts(pdf)[0]).toContain('Copy 0 3 Copy 1 5');
  expect(texts(pdf)[1]).toMatch(/Copy 59 121$/);
  expect(linksOn(pdf, 2).at(-1)).toBe(121);
  expect(attachments(pdf)).toBe('1 embedded files\n1: plan.bin\n');
  expect(expanded(pdf).match(/\/FontFile/g)).toEqual(expanded(single.pdf).match(/\/FontFile/g));
  expect((await run(await collect([...elements, ...elements]))).error?.code).toBe('LIMIT_EXCEEDED');
});

test('refuses an export that references multiply into more than the gateway should hold', async () => {
  const contentURI = await upload('letter.pdf', await textPdf('Dear customer'));
  const note = { type: 'note', pageIndex: 0, x: 10, y: 10, width: 20, height: 20, text: 'x'.repeat(10_000) };
  const collectionId = await collect([pages('Letter', { contentURI, annotations: Array(50).fill(note) })]);
  const id = await collect(Array(2000).fill({ specification: { type: 'collectionReference', collectionId } }));
  expect(await (await start(id)).json()).toMatchObject({
    code: 'LIMIT_EXCEEDED',
    detail: expect.stringContaining('once for each reference'),
  });
});

test.each(['x2pdf', 'x2pdfa'])(
  '%s has annotations in place on turned, cropped pages, and metadata',
  async (template) => {
    const document = await PDFDocument.create();
    const page = document.addPage([400, 600]);
    page.setCropBox(50, 100, 300, 400);
    page.setRotation(degrees(90));
    const contentURI = await upload('turned.pdf', Buffer.from(await document.save()));
    const area = { pageIndex: 0, x: 40, y: 60, width: 100, height: 30, color: '#ff0000', text: 'Prüfen' };
    const sequences = ['highlight', 'note'].flatMap((type) =>
      [0, 90].map((rotation) => ({ contentURI, rotation, annotations: [{ ...area, type }] })),
    );
    const id = await collect([pages('Turned', ...sequences)], { title: 'Akte <7>', 'case no': 'Ä&1', clerk: 'K' });
    const { job, pdf } = await exported(id, { ...PLAIN, template });
    expect([1, 2, 3, 4].map((number) => redBox(pdf, number))).toEqual([
      [40, 60, 140, 90],
      [210, 40, 240, 140],
      [40, 60, 60, 80],
      [210, 40, 230, 60],
    ]);
    expect(job.warnings).toEqual([]);
    const info = runOnPdf(pdf, 'pdfinfo', (path) => ['-custom', path]).toString();
    for (const line of [/Title: +Akte <7>/, new RegExp(`CollectionId: +${id}`), /clerk: +K/])
      expect(info).toMatch(line);
    const xmp = runOnPdf(pdf, 'pdfinfo', (path) => ['-meta', path]).toString();
    expect(xmp).toContain('<collection:case_x0020_no>Ä&amp;1<');
    expect(xmp.includes('<pdfaProperty:name>collectionId<')).toBe(template === 'x2pdfa');
  },
);

test('redacts every use of the same bytes, and lets no template reach what is inside', async () => {
  const bytes = mail({ attachments: { 'a.pdf': await textPdf('Quillfeather'), 'hidden.bin': UNKNOWN_BYTES } });
  const [first, second] = [await upload('a.eml', bytes), await upload('b.eml', bytes)];
  const id = await collect([
    pages('Open', { contentURI: first, pageIndices: [1] }),
    pages('Covered', { contentURI: second, pageIndices: [1], annotations: [{ ...redaction, pageIndex: 1 }] }),
  ]);
  const parameters = { conformance: '3b', embedSources: true, contentsXml: true };
  const { job, pdf, files } = await exported(id, { ...PLAIN, template: 'x2pdfa', parameters });
  expect(texts(pdf)).toEqual(['', '']);
  expect(attachments(pdf)).toBe('1 embedded files\n1: Case 7.pdf\n');
  expect(pdfBookmarks(pdf).flatMap(({ children }) => children)).toEqual([]);
  expect(files[1]?.toString()).toContain('name="Covered"');
  expect(files[1]?.toString()).not.toMatch(/hidden|a\.pdf/);
  expect(job.warnings.map(({ code }) => code)).toEqual(['UNSUPPORTED_FORMAT', 'REDACTED']);
  expect((await exported(id, { template: 'x2text' })).files.join()).not.toContain('Quillfeather');
});

test('refuses a redacted document beside its original', async () => {
  const bytes = await textPdf('Quillfeather');
  const [contentURI, originalFileId] = [await upload('a.pdf', bytes), await upload('a.txt', 'Quillfeather')];
  const covered = pages('Covered', { contentURI, originalFileId, annotations: [redaction] });
  const refused = await json(start(await collect([covered, pages('Source', { contentURI: originalFileId })])), 409);
  expect(JSON.stringify(refused)).toMatch(/Covered.*Source/);
});

test('redacts the same file inside a mail too, and the other way round', async () => {
  const bytes = await textPdf('Quillfeather', 'kept');
  const loose = { contentURI: await upload('a.pdf', bytes) };
  const carrier = { contentURI: await upload('m.eml', mail({ attachments: { 'copy.pdf': bytes } })) };
  for (const sequences of [
    [{ ...loose, annotations: [redaction] }, carrier],
    [loose, { ...carrier, annotations: [{ ...redaction, pageIndex: 1 }] }],
  ]) {
    const { pdf } = await exported(await collect([pages('Both', ...sequences)]), PLAIN);
    expect(texts(pdf)).toEqual(['', 'kept', expect.stringContaining('A claim'), '', 'kept']);
  }
});

test('leaves out, and names, the files of a document of which only some pages are chosen', async () => {
  const document = await PDFDocument.load(await textPdf('one', 'two'));
  await document.attach(Buffer.from('figures'), 'inner.txt');
  const contentURI = await upload('a.pdf', Buffer.from(await document.save()));
  const message = await upload('m.eml', mail({ attachments: { 'x.bin': UNKNOWN_BYTES, 'y.bin': UNKNOWN_BYTES } }));
  const { job, pdf } = await exported(
    await collect([pages('Some', { contentURI, pageIndices: [0] }, { contentURI: message, pageIndices: [2] })]),
  );
  expect(attachments(pdf)).toBe('1 embedded files\n1: y.bin\n');
  expect(job.warnings.filter(({ code }) => code === 'ATTACHMENT_LEFT_OUT').map(({ message }) => message)).toEqual([
    expect.stringContaining(': inner.txt.'),
    expect.stringContaining(': x.bin.'),
  ]);
});

test.each([
  [{ pageIndices: [1] }, /"Faulty" names the page index 1/],
  [{ annotations: [{ ...redaction, pageIndex: 4 }] }, /"Faulty" names the page index 4/],
  [{ annotations: [{ ...redaction, y: 900 }] }, /"Faulty" misses the page/],
])('fails for %j and names the element', async (choice, message) => {
  const contentURI = await upload('a.pdf', await textPdf('one'));
  const { error } = await run(await collect([pages('Faulty', { contentURI, ...choice })]));
  expect(error).toEqual({ code: 'INVALID_REQUEST', message: expect.stringMatching(message) });
});

test('refuses an empty view and a stale version', async () => {
  expect(JSON.stringify(await json(start(await collect([])), 409))).toContain('has no pages');
  const id = await collect([pages('A', { contentURI: await upload('a.txt', 'one') })]);
  await json(start(id, {}, { 'if-match': '"99"' }), 412);
});

test('keeps its plan for a repeat and a retry, whatever becomes of the collection', async () => {
  const contentURI = await upload('a.pdf', lockedPdf(await textPdf('one', 'two'), 'sesame'));
  const id = await collect([pages('Locked', { contentURI, pageIndices: [1] })]);
  const key = { 'idempotency-key': 'export-1' };
  const job = await json<JobView>(start(id, PLAIN, key), 202);
  expect((await json<JobView>(start(id, PLAIN, key), 202)).id).toBe(job.id);
  await json(start(id, { ...PLAIN, title: 'Other' }, key), 409);
  expect((await ended(gateway, job.id)).error?.code).toBe('PASSWORD_REQUIRED');
  expect((await fetch(`${gateway.url}/v1/collections/${id}`, { method: 'DELETE' })).status).toBe(204);
  await json(post(gateway, `/v1/jobs/${job.id}/retry`, { parameters: { passwords: 'no\nsesame' } }), 202);
  expect(pdfText(await result(gateway, job.id)).trim()).toBe('two');
});
