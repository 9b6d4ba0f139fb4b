import { spawnSync } from 'node:child_process';
import { chmod, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { crc32, deflateSync, gzipSync } from 'node:zlib';
import sharp from 'sharp';
import { runSevenZip } from '../../src/convert/formats/archives/seven-zip-program.ts';
import { zipOf } from '../convert/office-samples.ts';
import { converterOf, isAlive } from '../support/converter.ts';
import { bilevelTiff, mail, picture, textPdf } from '../support/documents.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { base64Entity, entity, message, multipart, pkcs7 } from '../support/mime.ts';
import { rtfBody, winmail } from '../support/outlook.ts';
import { ended, form, NOTE, submit } from '../support/rest.ts';
import { until } from '../support/until.ts';

type Content = Buffer | string;

const ZEROS = Buffer.alloc(8_000_000);
const TEXT = entity('Content-Type: text/plain', 'Hello');

async function convert(gateway: Gateway, name: string, content: Content) {
  return ended(gateway, (await submit(gateway, form([{ name, content }]))).id);
}

async function expectRefusal(gateway: Gateway, name: string, content: Content, setting: string) {
  const job = await convert(gateway, name, content);
  expect(job.error).toEqual({ code: 'LIMIT_EXCEEDED', message: expect.stringContaining(`DOCGATE_${setting}`) });
  expect(job.error?.message).toContain(name);
  expect(job.attempts).toBe(1);
  expect((await convert(gateway, NOTE.name, NOTE.content)).state).toBe('succeeded');
  return job;
}

function nested<T>(levels: number, core: T, wrap: (inner: T) => T): T {
  return levels === 0 ? core : wrap(nested(levels - 1, core, wrap));
}

function files(count: number, content: Content = 'Text') {
  return Object.fromEntries(Array.from({ length: count }, (_, index) => [`${index}.txt`, content]));
}

/** A small PNG whose header claims 900 million pixels. */
async function giantPng() {
  const png = await picture().png().toBuffer();
  png.writeUInt32BE(30_000, 16);
  png.writeUInt32BE(30_000, 20);
  png.writeUInt32BE(crc32(png.subarray(12, 29)), 29);
  return png;
}

function giantBmp() {
  const bmp = Buffer.alloc(200);
  bmp.write('BM');
  [200, 0, 54, 40, 30_000, 30_000, 1 + (24 << 16)].forEach((word, at) => bmp.writeUInt32LE(word, 2 + 4 * at));
  return bmp;
}

const blank = () => sharp({ create: { width: 1200, height: 1000, channels: 3, background: 'white' } });
const dataUrl = async () => `data:image/png;base64,${(await giantPng()).toString('base64')}`;
const faxPages = (count: number, width: number, height: number) =>
  bilevelTiff(Array.from({ length: count }, () => ({ width, height, dpi: [200, 200] })));

/** Its directory lists the one stored file many times. */
async function overlappingZip() {
  const zip = await zipOf({ 'a.txt': Buffer.alloc(900_000, 'a') });
  const [start, endAt] = [zip.indexOf('PK\x01\x02'), zip.lastIndexOf('PK\x05\x06')];
  const end = Buffer.from(zip.subarray(endAt));
  end.writeUInt16LE(10, 8);
  end.writeUInt16LE(10, 10);
  end.writeUInt32LE(10 * (endAt - start), 12);
  return Buffer.concat([zip.subarray(0, start), ...Array<Buffer>(10).fill(zip.subarray(start, endAt)), end]);
}

async function sevenZipOfZeros() {
  const folder = await mkdtemp(join(tmpdir(), 'docgate-test-'));
  await writeFile(join(folder, 'zeros'), ZEROS);
  await runSevenZip(['a', '-mx1', '/in/zeros.7z'], join(folder, 'zeros'), { onLine: () => undefined });
  return readFile(join(folder, 'zeros.7z')).finally(() => rm(folder, { recursive: true }));
}

function pdfOf(...objects: string[]) {
  const body = objects.map((object, index) => `${index + 1} 0 obj\n${object}\nendobj\n`).join('');
  return Buffer.from(`%PDF-1.7\n${body}trailer <</Root 1 0 R>>\nstartxref\n0\n%%EOF\n`, 'latin1');
}

function objectStreams(filter: string) {
  const data = deflateSync(Buffer.alloc(900_000, ' ')).toString('latin1');
  const stream = `<</Type/ObjStm/N 0/First 0/Filter ${filter}/Length ${data.length}>>\nstream\n${data}\nendstream`;
  return pdfOf('<</Pages 2 0 R>>', '<</Kids[3 0 R]>>', '<</Type/Page>>', ...Array<string>(5).fill(stream));
}

/** Three thousand nodes share one list of three thousand pages. */
function multipliedPages() {
  const kids = `[${'<</Kids 3 0 R>>'.repeat(3000)}]`;
  return pdfOf('<</Pages 2 0 R>>', `<</Kids ${kids}>>`, `[${'4 0 R '.repeat(3000)}]`, '<</Type/Page>>');
}

/** A PDF is read whole, so this one takes that many MB of memory. */
async function paddedPdf(megabytes: number) {
  const head = (await textPdf('Page')).toString('latin1');
  const end = head.slice(head.lastIndexOf('startxref'));
  const padding = Array<Buffer>(megabytes).fill(gzipSync(ZEROS.subarray(0, 1_000_000)));
  return Buffer.concat([gzipSync(Buffer.from(head, 'latin1')), ...padding, gzipSync(end)]);
}

const signed = (inner: string) => base64Entity('application/pkcs7-mime', pkcs7('signed', Buffer.from(inner)));
const wordTypes =
  '<Override ContentType="application/vnd.openxmlformats-officedocument.wordprocessingml.document.main+xml"/>';

const CASES: [setting: string, name: string, make: () => Content | Promise<Content>][] = [
  ['MAX_UNPACKED', 'zeros.zip', () => zipOf({ 'a.txt': ZEROS })],
  ['MAX_UNPACKED', 'overlapping.zip', overlappingZip],
  ['MAX_UNPACKED', 'zeros.gz', () => gzipSync(ZEROS)],
  ['MAX_UNPACKED', 'zeros.7z', sevenZipOfZeros],
  ['MAX_UNPACKED', 'spread.eml', () => mail({ attachments: files(5, gzipSync(ZEROS.subarray(0, 900_000))) })],
  ['MAX_UNPACKED', 'zeros.docx', () => zipOf({ '[Content_Types].xml': wordTypes, 'word/document.xml': ZEROS })],
  ['MAX_UNPACKED', 'object-streams.pdf', () => objectStreams('/FlateDecode')],
  ['MAX_UNPACKED', 'filter-list.pdf', () => objectStreams('[/FlateDecode]')],
  [
    'MAX_UNPACKED',
    'rich-text.eml',
    () => mail({ attachments: { 'winmail.dat': winmail({ tags: rtfBody(`{\\rtf1 ${' '.repeat(2_100_000)}}`) }) } }),
  ],
  ['MAX_PARTS', 'entries.zip', () => zipOf(files(31))],
  ['MAX_PARTS', 'attachments.eml', () => mail({ attachments: files(31) })],
  ['MAX_PARTS', 'bodies.eml', () => message(multipart('mixed', ...Array<string>(5000).fill(TEXT)))],
  ['MAX_DEPTH', 'layers.gz', () => nested(5, Buffer.from('Text'), (inner) => gzipSync(inner))],
  ['MAX_DEPTH', 'forwarded.eml', () => nested(5, mail(), (inner) => mail({ attachments: { 'a.eml': inner } }))],
  ['MAX_DEPTH', 'multiparts.eml', () => message(nested(1000, TEXT, (inner) => multipart('mixed', inner)))],
  ['MAX_DEPTH', 'envelopes.eml', () => message(nested(6, TEXT, signed))],
  ['MAX_PAGES', 'long.pdf', () => textPdf(...Array<string>(21).fill('Page'))],
  ['MAX_PAGES', 'multiplied.pdf', multipliedPages],
  ['MAX_PAGES', 'long.tif', () => faxPages(21, 16, 16)],
  ['MAX_PAGES', 'lines.txt', () => 'Line\n'.repeat(100_000)],
  ['MAX_PAGES', 'one-line.txt', () => 'word '.repeat(400_000)],
  ['MAX_PAGES', 'rows.csv', () => 'a,b,c\n'.repeat(200_000)],
  ['MAX_PAGES', 'deep.json', () => '['.repeat(50_000) + ']'.repeat(50_000)],
  ['MAX_PAGES', 'deep.xml', () => `<?xml version="1.0"?>${'<a>'.repeat(50_000)}${'</a>'.repeat(50_000)}`],
  ['MAX_PAGES', 'long.html', () => `<!doctype html>${'<p style="break-after: page">Page</p>'.repeat(200)}`],
  ['MAX_PAGES', 'long.rtf', () => `{\\rtf1 ${'Page\\page '.repeat(25)}}`],
  ['MAX_PIXELS', 'giant.png', giantPng],
  ['MAX_PIXELS', 'giant.bmp', giantBmp],
  ['MAX_PIXELS', 'large.tif', () => faxPages(1, 1600, 1000)],
  ['MAX_PIXELS', 'large.gif', () => blank().gif({ effort: 1 }).toBuffer()],
  ['MAX_PIXELS', 'large.jpg', () => blank().jpeg().toBuffer()],
  ['MAX_PIXELS', 'picture.html', async () => `<!doctype html><img src="${await dataUrl()}">`],
  [
    'MAX_PIXELS',
    'picture.svg',
    async () => `<svg xmlns="http://www.w3.org/2000/svg"><image href="${await dataUrl()}"/></svg>`,
  ],
  [
    'MAX_PIXELS',
    'inline.eml',
    async () =>
      message(
        multipart(
          'related',
          entity('Content-Type: text/html', '<img src="cid:a">'),
          `Content-ID: <a>\r\n${base64Entity('image/png', await giantPng())}`,
        ),
      ),
  ],
];

describe('with small limits', () => {
  let gateway: Gateway;
  beforeAll(async () => {
    gateway = await startGateway({
      DOCGATE_WORKERS: '1',
      DOCGATE_MAX_UNPACKED: '2MB',
      DOCGATE_MAX_PARTS: '30',
      DOCGATE_MAX_DEPTH: '3',
      DOCGATE_MAX_PAGES: '20',
      DOCGATE_MAX_PIXELS: '1000000',
      DOCGATE_JOB_MEMORY: '1500MiB',
      DOCGATE_JOB_TIMEOUT: '30s',
    });
  });
  afterAll(() => gateway.stop());

  test.each(CASES)('%s refuses %s, and the next job works', async (setting, name, make) => {
    await expectRefusal(gateway, name, await make(), setting);
  });
});

describe('job memory', () => {
  let gateway: Gateway;
  let folder: string;

  /** Stands in for Chromium. */
  async function useEngine(script: string) {
    await writeFile(join(folder, 'engine'), `#!/bin/sh\n${script}\n`);
    await chmod(join(folder, 'engine'), 0o755);
  }

  beforeAll(async () => {
    folder = await mkdtemp(join(tmpdir(), 'docgate-test-'));
    gateway = await startGateway({
      DOCGATE_WORKERS: '1',
      DOCGATE_JOB_MEMORY: '400MiB',
      DOCGATE_JOB_TIMEOUT: '30s',
      DOCGATE_CHROMIUM_PATH: join(folder, 'engine'),
    });
  });
  afterAll(async () => {
    await gateway.stop();
    await rm(folder, { recursive: true });
  });

  test('a converter that outgrows it is killed, and the job is not tried again', async () => {
    const job = await expectRefusal(gateway, 'padded.gz', await paddedPdf(450), 'JOB_MEMORY');
    expect(isAlive(await converterOf(gateway, job.id))).toBe(false);
  });

  test('what an engine starts counts, and dies with the job', async () => {
    const hog = 'globalThis.held = Buffer.alloc(5e8, 1); setTimeout(() => {}, 30000)';
    await useEngine(`"${process.execPath}" -e '${hog}' ${folder} & wait`);
    const hogs = () => spawnSync('pgrep', ['-f', `held.*${folder}`]).stdout.length;
    await expectRefusal(gateway, 'page.html', '<!doctype html><p>Hello', 'JOB_MEMORY');
    await until(() => hogs() === 0, 'the end of the engine');
  });

  test('a converter that keeps much after a job is replaced', async () => {
    // With the converter's own memory, well above half the limit and well below all of it.
    const job = await convert(gateway, 'padded.gz', await paddedPdf(200));
    expect(job.state).toBe('succeeded');
    await gateway.logged('converter replaced for its memory', { converterPid: await converterOf(gateway, job.id) });
  });

  test('a Chromium whose sandbox cannot start is reported with the way out', async () => {
    await useEngine('echo "No usable sandbox!" >&2; exit 1');
    const { error } = await convert(gateway, 'drawing.svg', '<svg xmlns="http://www.w3.org/2000/svg"/>');
    expect(error).toEqual({ code: 'ENGINE_MISSING', message: expect.stringMatching(/sandbox.*user namespaces/) });
  });
});
