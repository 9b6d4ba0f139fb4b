import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import sharp from 'sharp';
import { DocgateClient } from '../../src/client/client.ts';
import { ROOT } from '../support/command.ts';
import { mail, picture as quarters, textPdf } from '../support/documents.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { forgetLayouts } from '../support/old-marks.ts';
import { pdfPageSizes, pdfQuarterColours, pdfText } from '../support/pdf.ts';
import { download, ended } from '../support/rest.ts';

const AREA = { pageIndex: 0, x: 0, y: 0, width: 595, height: 400 };
const REDACTED = { annotations: [{ type: 'redaction', ...AREA }] };
const KINDS = {
  redaction: REDACTED,
  highlight: { annotations: [{ type: 'highlight', ...AREA }] },
  bookmark: { bookmarks: [{ title: 'Here', pageIndex: 0 }] },
  page: { pageIndices: [0] },
};
const RULED_TYPE = `
id: ruled
name: Ruled
eventRules:
  - { type: javascript, name: first, scriptCode: "element.specification.pageSequences[0].pageIndices = [0]" }
views:
  - name: all
    label: All
    elementRules: [{ type: javascript, name: all, scriptCode: "createElementNode(element)" }]
`;

let gateway: Gateway;
let client: DocgateClient;
let folder: string;
/** Collections by what they show, all made before the cover of mails changes. */
const made: Record<string, string> = {};
let seenBefore: string;
let queuedMail: string;
let queuedPicture: string;

const upload = async (name: string, content: Buffer) => (await client.upload({ name, content })).fileId;
const aMail = (name: string) => upload(`${name}.eml`, mail({}));
const pages = (title: string, contentURI: string, more: object = {}) => ({
  metadata: { title },
  specification: { type: 'compositePaged' as const, pageSequences: [{ contentURI, ...more }] },
});
const collect = async (...elements: ReturnType<typeof pages>[]) =>
  (await client.createCollection({ typeId: 'generic', elements })).id;
const start = async (id: string) => (await client.exportCollection(id, { tableOfContents: false })).id;
const exported = async (id: string) => ended(gateway, await start(id));
const converted = async (fileId: string) =>
  (await ended(gateway, (await client.submit({ template: 'x2pdf', inputs: [{ fileId }] })).id)).results[0]!.fileId;
const stopped = (title: string) => ({
  code: 'CONFLICT',
  message: expect.stringContaining(`element "${title}" may have changed`),
});

/** Sends the request that the export's error names. */
async function confirmAsTold(id: string, title: string) {
  const { error } = await exported(id);
  expect(error).toEqual(stopped(title));
  await client.json('POST', /POST (\S+),/.exec(error!.message)![1]!);
}

beforeAll(async () => {
  folder = await mkdtemp(join(tmpdir(), 'docgate-test-'));
  await writeFile(join(folder, 'ruled.yaml'), RULED_TYPE);
  gateway = await startGateway({ DOCGATE_COLLECTION_TYPES_DIR: folder });
  client = new DocgateClient(gateway.url);
  for (const [kind, marks] of Object.entries(KINDS)) made[kind] = await collect(pages(kind, await aMail(kind), marks));
  for (const name of ['edited', 'pinned', 'inner', 'old'])
    made[name] = await collect(pages(name, await aMail(name), REDACTED));
  made.unmarked = await collect(pages('unmarked', await aMail('unmarked'), { rotation: 90 }));
  made.text = await collect(pages('text', await upload('a.txt', Buffer.from('Secret')), REDACTED));
  const ruled = await client.createCollection({ typeId: 'ruled', elements: [pages('rule', await aMail('rule'))] });
  await client.json('POST', `/v1/collections/${ruled.id}/elements/${ruled.elements[0]!.id}/events/first`);
  made.rule = ruled.id;
  const picture = await sharp({ create: { width: 90, height: 90, channels: 3, background: 'red' } })
    .png()
    .toBuffer();
  made.oldPicture = await collect(
    pages('picture', await upload('a.png', picture), REDACTED),
    pages('pdf', await upload('a.pdf', await textPdf('one')), REDACTED),
  );
  const photo = await quarters(4032, 3024).withMetadata({ density: 72 }).jpeg().toBuffer();
  // The top right quarter of the page that release 0.1.0 gave it, and far outside today's.
  const annotations = [{ type: 'redaction', pageIndex: 0, x: 2016, y: 0, width: 2016, height: 1512 }];
  made.oldPhoto = await collect(pages('photo', await upload('phone.jpg', photo), { annotations }));
  seenBefore = await aMail('seen');
  await converted(seenBefore);

  await gateway.restart({ DOCGATE_WORKERS: '0' });
  queuedMail = await start(made.old!);
  queuedPicture = await start(made.oldPicture);
  await forgetLayouts(gateway, [made.old!, made.oldPicture, made.oldPhoto]);
  const templates = await mkdtemp(join(folder, 'templates-'));
  const cover = await readFile(join(ROOT, 'templates/mail-cover.liquid'), 'utf8');
  await writeFile(join(templates, 'mail-cover.liquid'), cover.replace('<layout>', '<layout><space height="9"/>'));
  await gateway.restart({ DOCGATE_TEMPLATES_DIR: templates });
}, 120_000);

afterAll(async () => {
  await gateway.stop();
  await rm(folder, { recursive: true });
});

test.each([...Object.keys(KINDS), 'rule'])(
  'a %s stops the export on another layout, until it is confirmed',
  async (kind) => {
    await confirmAsTold(made[kind]!, kind);
    expect((await exported(made[kind]!)).error).toBeNull();
  },
);

test('what has no marks, or has kept its layout, exports unasked', async () => {
  expect((await exported(made.unmarked!)).error).toBeNull();
  const { results } = await exported(made.text!);
  expect(pdfText(await download(results[0]!.url))).not.toContain('Secret');
});

test('marks made today export unasked, with or without a conversion before', async () => {
  const [blind, seen] = [await aMail('blind'), await aMail('looked at')];
  await converted(seen);
  expect((await exported(await collect(pages('blind', blind, REDACTED)))).error).toBeNull();
  expect((await exported(await collect(pages('seen', seen, REDACTED)))).error).toBeNull();
});

test('marks are bound to the pages that the client last saw', async () => {
  const id = await collect(pages('seen', seenBefore, REDACTED));
  await confirmAsTold(id, 'seen');
  expect((await exported(id)).error).toBeNull();
});

test('neither a new mark, nor a new element, nor a retry frees an old mark', async () => {
  const collection = await client.getCollection(made.edited!);
  const { specification } = collection.elements[0]!;
  const fileId = specification.type === 'compositePaged' ? specification.pageSequences[0]!.fileId : '';
  const elements = [pages('moved', fileId, { ...REDACTED, pageIndices: [0] })];
  await client.updateCollection({ ...collection, elements });
  const job = await exported(collection.id);
  expect(job.error).toEqual(stopped('moved'));
  await client.json('POST', `/v1/jobs/${job.id}/retry`);
  expect((await ended(gateway, job.id)).error).toEqual(stopped('moved'));
});

test('a mark that is carried to a newer PDF of its file stays bound', async () => {
  const collection = await client.getCollection(made.pinned!);
  const { specification } = collection.elements[0]!;
  const originalFileId = specification.type === 'compositePaged' ? specification.pageSequences[0]!.fileId : '';
  const elements = [pages('pinned', await converted(originalFileId), { ...REDACTED, originalFileId })];
  await client.updateCollection({ ...collection, elements });
  await confirmAsTold(collection.id, 'pinned');
  expect((await exported(collection.id)).error).toBeNull();
});

test('the marks of a collection that is referred to are confirmed there', async () => {
  const specification = { type: 'collectionReference' as const, collectionId: made.inner! };
  const { id } = await client.createCollection({ typeId: 'generic', elements: [{ specification }] });
  await confirmAsTold(id, 'inner');
  expect((await exported(id)).error).toBeNull();
});

test('marks of release 0.1.0 hold on pictures and PDFs, and on a mail once confirmed', async () => {
  expect((await ended(gateway, queuedPicture)).error).toBeNull();
  expect((await exported(made.oldPicture!)).error).toBeNull();
  expect((await ended(gateway, queuedMail)).error).toEqual(stopped('old'));
  await client.updateCollection({ ...(await client.getCollection(made.old!)), state: 'sent' });
  await confirmAsTold(made.old!, 'old');
  expect((await exported(made.old!)).error).toBeNull();
});

test('a redaction of release 0.1.0 covers the same part of a phone photo', async () => {
  const pdf = await download((await exported(made.oldPhoto!)).results[0]!.url);
  expect(pdfPageSizes(pdf)).toEqual([[4032, 3024]]);
  expect(pdfQuarterColours(pdf)).toEqual(['red', 'black', 'blue', 'black']);
});

test('a file whose PDF is redacted is not shown as the attachment of another element', async () => {
  const content = Buffer.from('Secret words');
  const originalFileId = await upload('note.txt', content);
  const id = await collect(
    pages('note', await converted(originalFileId), { ...REDACTED, originalFileId }),
    pages('mail', await upload('with.eml', mail({ attachments: { 'note.txt': content } }))),
  );
  expect((await exported(id)).error).toEqual({
    code: 'CONFLICT',
    message: expect.stringMatching(/"note" is redacted.*note\.txt/),
  });
});
