import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { ZipFile } from 'yazl';
import type { Content } from '../../src/convert/report.ts';
import { built } from '../support/built.ts';
import { ROOT } from '../support/command.ts';
import { mail, textPdf, UNKNOWN_BYTES } from '../support/documents.ts';
import { pdfAttachment, pdfPageCount, pdfPageSizes, pdfText, runOnPdf } from '../support/pdf.ts';
import { base64Entity, entity, message, multipart, pkcs7 } from '../support/mime.ts';
import { converted, folderWith, type Files } from './harness.ts';
import { withSteps } from './with-steps.ts';

const { FAULT_CODES, WARNING_CODES } =
  await built<typeof import('../../src/convert/parts/warnings.ts')>('convert/parts/warnings.js');
const { checkLedger } = await built<typeof import('../../src/convert/parts/ledger.ts')>('convert/parts/ledger.js');

type Shape = 'text' | 'pdf' | 'unknown' | 'empty' | { container: 'mail' | 'zip' | 'gzip'; children: Shape[] };

/** A file, and what must be found of it: `words` on a page, or `bytes` as a file. */
interface Made {
  name: string;
  content: Buffer;
  words?: string;
  bytes?: Buffer;
  children: Made[];
}

const { container } = fc.letrec<{ shape: Shape; container: Shape }>((tie) => ({
  shape: fc.oneof({ maxDepth: 2 }, fc.constantFrom<Shape>('text', 'pdf', 'unknown', 'empty'), tie('container')),
  container: fc.record({
    container: fc.constantFrom('mail', 'zip', 'gzip'),
    children: fc.array(tie('shape'), { minLength: 1, maxLength: 3 }),
  }),
}));

async function make(shape: Shape, id: string): Promise<Made> {
  const words = `Marker${id}x`;
  if (shape === 'text') return { name: `${id}.txt`, content: Buffer.from(words), words, children: [] };
  if (shape === 'pdf') return { name: `${id}.pdf`, content: await textPdf(words), words, children: [] };
  if (shape === 'empty') return { name: `${id}.txt`, content: Buffer.alloc(0), children: [] };
  if (shape === 'unknown') {
    const bytes = Buffer.concat([UNKNOWN_BYTES, Buffer.from(id)]);
    return { name: `${id}.dat`, content: bytes, bytes, children: [] };
  }
  // An archive of nothing but empty files is refused, so each gets a text.
  const shapes: Shape[] = shape.container === 'mail' ? shape.children : [...shape.children, 'text'];
  const children = await Promise.all(shapes.map((child, at) => make(child, `${id}${at}`)));
  if (shape.container === 'mail') {
    const attachments = Object.fromEntries(children.map(({ name, content }) => [name, content]));
    return { name: `${id}.eml`, content: mail({ text: words, attachments }), words, children };
  }
  const zip = new ZipFile();
  for (const { name, content } of children) zip.addBuffer(content, name);
  zip.end();
  const made = { name: `${id}.zip`, content: await buffer(zip.outputStream), children };
  return shape.container === 'zip' ? made : { name: `${id}.zip.gz`, content: gzipSync(made.content), children: [made] };
}

const flat = <T extends { children: T[] }>(tree: T): T[] => [tree, ...tree.children.flatMap(flat)];

function embeddedIn(pdf: string): Buffer[] {
  const listed = runOnPdf(pdf, 'qpdf', (path) => ['--json', '--json-key=attachments', path]).toString();
  return Object.keys((JSON.parse(listed) as { attachments: object }).attachments).map((key) => pdfAttachment(pdf, key));
}

const TEMPLATES = readdirSync(join(ROOT, 'templates')).flatMap((name) => /^(.*)\.yaml$/.exec(name)?.[1] ?? []);
// Pictures are slow to make, and their pages cannot be read back as text.
const AS_PICTURES: Record<string, object> = { x2png: { dpi: 36 }, x2tiff: { dpi: 36 } };

test.each(TEMPLATES)('%s accounts for every part of nested mails and archives', async (template) => {
  const property = fc.asyncProperty(container, async (shape) => {
    const input = await make(shape, '1');
    const parameters = { ...AS_PICTURES[template] };
    const { results, contents, warnings } = await converted({ [input.name]: input.content }, { template, parameters });
    const pdfs = results.filter(({ mediaType }) => mediaType === 'application/pdf').map(({ path }) => path);
    const files = results.map(({ path }) => readFileSync(path));
    const text = template === 'x2text' ? files[0]!.toString() : pdfs.map(pdfText).join('');
    const carried = [...files, ...pdfs.flatMap(embeddedIn)];
    const [parts, reported] = [flat(input), flat<Content>(contents[0]!)];

    expect(reported.map(({ name }) => name)).toEqual(parts.map(({ name }) => name));
    for (const [at, { name, content, words, bytes }] of parts.entries()) {
      expect(reported[at]!.status).toBe(bytes ? 'embedded' : content.length > 0 ? 'converted' : 'skipped');
      if (words && !AS_PICTURES[template]) expect(text).toContain(words);
      if (!bytes) continue;
      expect(carried.filter((file) => file.equals(bytes))).toHaveLength(1);
      const where = files.some((file) => file.equals(bytes)) ? 'is an extra result' : 'is embedded';
      const warning = warnings.find(({ part, code }) => part?.endsWith(`/${name}`) && code === 'UNSUPPORTED_FORMAT');
      expect(warning?.message).toContain(where);
    }
  });
  await fc.assert(property, { seed: 16, numRuns: 5 });
});

test.each([
  ['has no fate', undefined],
  ['claims pages that no result has', { kind: 'onPages' }],
  ['claims to be embedded where it is not', { kind: 'embedded' }],
] as const)('the last check fails a job with a part that %s', (_, fate) => {
  const part = { kind: 'file' as const, name: 'a.txt', mediaType: 'text/plain', size: 1, path: '', children: [], fate };
  expect(() => checkLedger([part], [])).toThrow(expect.objectContaining({ code: 'INTERNAL' }));
});

test('the manual lists exactly the codes that a warning can have', () => {
  const [introduction = '', table = ''] = readFileSync(join(ROOT, 'docs/warnings.md'), 'utf8').split('| Code');
  const firstCells = table.split('\n').map((row) => row.split('|')[1] ?? '');
  expect(
    firstCells
      .join()
      .match(/[A-Z_]{4,}/g)
      ?.sort(),
  ).toEqual([...WARNING_CODES].sort());
  for (const code of FAULT_CODES) expect(introduction).toContain(code);
});

function throughSteps(files: Files, ...steps: object[]) {
  return converted(files, {
    template: 'own',
    templatesDir: folderWith({ 'own.yaml': JSON.stringify({ name: 'Own', steps }) }),
  });
}

const attached = (type: string, name: string, content: Buffer | string) =>
  base64Entity(`${type}; name="${name}"`, content);
const withFiles = (...files: string[]) =>
  message(multipart('mixed', entity('Content-Type: text/plain', 'Hello'), ...files));
const codesOf = ({ warnings }: { warnings: { code: string }[] }) => warnings.map(({ code }) => code);

test('two attachments of one name get a warning each', async () => {
  const file = attached('application/octet-stream', 'plan.dwg', UNKNOWN_BYTES);
  expect(codesOf(await converted({ 'a.eml': withFiles(file, file) }))).toEqual([
    'UNSUPPORTED_FORMAT',
    'UNSUPPORTED_FORMAT',
  ]);
});

test('a declared type drops no document, and a loose signature goes along without making one result two', async () => {
  const files = {
    'a.eml': withFiles(
      attached('application/applefile', 'letter.pdf', await textPdf('The letter')),
      attached('application/pkcs7-signature', 'letter.p7s', UNKNOWN_BYTES),
    ),
  };
  const { pdf } = await converted(files);
  expect(pdfText(pdf)).toContain('The letter');
  expect(pdfAttachment(pdf, 'letter.p7s')).toEqual(UNKNOWN_BYTES);
  const archived = await converted(files, { template: 'x2pdfa' });
  expect(archived.results).toHaveLength(1);
  expect(archived.warnings).toContainEqual(
    expect.objectContaining({ code: 'ATTACHMENT_LEFT_OUT', part: 'a.eml/letter.p7s' }),
  );
});

test('an encrypted mail has one warning and no notice page, and still fails where that is asked for', async () => {
  const sealed = pkcs7('enveloped', UNKNOWN_BYTES);
  const files = { 'a.eml': message(attached('application/pkcs7-mime', 'smime.p7m', sealed)) };
  const outcome = await converted(files);
  expect([codesOf(outcome), pdfPageCount(outcome.pdf)]).toEqual([['MAIL_ENCRYPTED'], 1]);
  expect(pdfAttachment(outcome.pdf, 'smime.p7m')).toEqual(sealed);
  await expect(converted(files, { parameters: { onUnconvertible: 'fail' } })).rejects.toThrow(/encrypted/);
});

test("text outside a mail's fields and parts is shown, but not the hint for readers without MIME", async () => {
  const whole = withFiles().toString('latin1');
  const odd = `${whole.replace('MIME-Version', 'Call me back on Friday\r\nMIME-Version')}To leave the list, write to us.\r\n`;
  const text = pdfText(
    (await converted({ 'a.eml': odd.replace('\r\n\r\n', '\r\n\r\nThis is a MIME message.\r\n') })).pdf,
  );
  expect(text).toMatch(/Call me back on Friday[^]*Hello[^]*To leave the list/);
  expect(text).not.toContain('MIME message');
});

test('without merge, a file with a notice is still embedded, and one that has no place is warned of', async () => {
  const files = { 'a.eml': mail({ attachments: { 'plan.dwg': UNKNOWN_BYTES } }) };
  const { pdf } = await throughSteps(files, { step: 'unpack' }, { step: 'render' });
  expect(pdfAttachment(pdf, 'plan.dwg')).toEqual(UNKNOWN_BYTES);

  const unpack = { step: 'unpack', with: { attachments: 'embed' } };
  const outcome = await throughSteps({ ...files, 'b.txt': 'Beta' }, unpack, { step: 'render' });
  expect(codesOf(outcome)).toEqual(['COVER_DROPPED', 'ATTACHMENT_LEFT_OUT']);
  expect(outcome.contents[0]!.children[0]!.status).toBe('skipped');
});

test("a mail's cover is on the paper of render, unless unpack names another; options without effect stay valid", async () => {
  const files = { 'a.eml': mail({ attachments: { 'b.txt': 'Beta' } }) };
  const rest = [{ step: 'render', with: { pageSize: 'Letter', attachments: 'list' } }, { step: 'merge' }];
  const sizesWith = async (options: object) =>
    pdfPageSizes((await throughSteps(files, { step: 'unpack', with: options }, ...rest)).pdf);
  expect(await sizesWith({ fitSheetsToWidth: true })).toEqual([
    [612, 792],
    [612, 792],
  ]);
  expect(await sizesWith({ pageSize: 'A4' })).toEqual([
    [595, 842],
    [612, 792],
  ]);
});

test('a cover of your own that prints page numbers without links is known to be stale', async () => {
  const cover =
    '<layout>{% for file in attachments %}<text>{{ file.name }} {{ file.page }}</text>{% endfor %}</layout>';
  const steps = [{ step: 'select', with: { pages: '1,3' } }];
  const templatesDir = folderWith({
    'mail-cover.liquid': cover,
    'own.yaml': JSON.stringify({ name: 'Own', extends: 'x2pdf', steps }),
  });
  const files = { 'a.eml': mail({ attachments: { 'b.txt': 'Beta', 'c.txt': 'Gamma' } }) };
  expect(codesOf(await converted(files, { template: 'own', templatesDir }))).toEqual(['PAGE_NUMBERS_STALE']);
});

test('a part whose pages are not among the pictures is reported as skipped', async () => {
  const { contents } = await withSteps({ 'a.txt': 'Alpha', 'b.txt': 'Beta' }, ['images', { pages: '1', dpi: 36 }]);
  expect(contents.map(({ status }) => status)).toEqual(['converted', 'skipped']);
});

test('bytes that happen to be valid UTF-32 are not printed as text', async () => {
  const file = attached('application/octet-stream', 'plan.dwg', Buffer.from('00010203'.repeat(20), 'hex'));
  expect(codesOf(await converted({ 'a.eml': withFiles(file) }))).toEqual(['UNSUPPORTED_FORMAT']);
});

test("the first lines of a store's next mail make no page of their own", async () => {
  const stub = '\r\nFrom 17@xxx Mon Oct 10 12:14:10 +0000 2022\r\nX-Thread: 17\r\n';
  expect((await converted({ 'a.eml': withFiles().toString('latin1') + stub })).results[0]!.pages).toBe(1);
});
