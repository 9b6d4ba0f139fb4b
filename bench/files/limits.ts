// How soon a document just past one of the default limits is refused, from its first byte to the answer.
import { buffer } from 'node:stream/consumers';
import { crc32, gzipSync } from 'node:zlib';
import sharp from 'sharp';
import { ZipFile } from 'yazl';
import type { Row } from '../compare.ts';
import { convertOver, withGateway, type Gateway } from '../gateway.ts';
import { IS_TINY, sized } from '../size.ts';

type Content = Buffer | string;
export type Case = [setting: string, what: string, name: string, make: () => Content | Promise<Content>];

const TARGET_SECONDS = 5;
// A job that needs more memory or time fails for that, and so misses.
export const SETTINGS = {
  DOCGATE_WORKERS: '1',
  DOCGATE_JOB_MEMORY: '1GiB',
  DOCGATE_JOB_TIMEOUT: sized('20s', '2m'),
  DOCGATE_MAX_UPLOAD: sized('128MiB', '1MiB'),
  DOCGATE_LOG_LEVEL: 'error',
  ...sized<Record<string, string>>(
    {},
    { DOCGATE_MAX_PAGES: '10', DOCGATE_MAX_PARTS: '50', DOCGATE_MAX_UNPACKED: '5MiB' },
  ),
};
const PAGES = sized(21_000, 22);
const PARTS = sized(5100, 51);
const PROSE = 'The roof was damaged by hail on the second of March, and water came in. ';
const MAIL_HEAD = 'From: a@example.com\r\nTo: b@example.org\r\nSubject: Long\r\nMIME-Version: 1.0\r\n';
const SCHEMAS = 'http://schemas.openxmlformats.org';

function zipOf(entries: [string, Content][]): Promise<Buffer> {
  const zip = new ZipFile();
  for (const [name, content] of entries) zip.addBuffer(Buffer.from(content), name);
  zip.end();
  return buffer(zip.outputStream);
}

function docx(runs: string, count: number): Promise<Buffer> {
  const type = 'application/vnd.openxmlformats-officedocument.wordprocessingml.document.main+xml';
  const main = `Id="a" Type="${SCHEMAS}/officeDocument/2006/relationships/officeDocument" Target="word/document.xml"`;
  const types = `<Override PartName="/word/document.xml" ContentType="${type}"/>`;
  const body = `<w:body>${`<w:p><w:r>${runs}</w:r></w:p>`.repeat(count)}</w:body>`;
  return zipOf([
    ['[Content_Types].xml', `<Types xmlns="${SCHEMAS}/package/2006/content-types">${types}</Types>`],
    [
      '_rels/.rels',
      `<Relationships xmlns="${SCHEMAS}/package/2006/relationships"><Relationship ${main}/></Relationships>`,
    ],
    ['word/document.xml', `<w:document xmlns:w="${SCHEMAS}/wordprocessingml/2006/main">${body}</w:document>`],
  ]);
}

function pdf(): string {
  const pages = Array.from({ length: PAGES }, (_, at) => `${at + 3} 0 R`);
  const objects = ['<</Pages 2 0 R>>', `<</Kids[${pages.join(' ')}]>>`, ...pages.map(() => '<</Type/Page>>')];
  const body = objects.map((object, at) => `${at + 1} 0 obj\n${object}\nendobj\n`).join('');
  return `%PDF-1.7\n${body}trailer <</Root 1 0 R>>\nstartxref\n0\n%%EOF\n`;
}

/** Each page is one row of eight pixels, which is the file's first byte. */
function tiff(): Buffer {
  const tags = Object.entries({ 256: 8, 257: 1, 262: 0, 273: 0, 279: 1 });
  const pages = Array.from({ length: PAGES }, (_, index) => {
    const page = Buffer.alloc(6 + 12 * tags.length);
    page.writeUInt16LE(tags.length);
    const words = tags.flatMap(([tag, value]) => [Number(tag) + (4 << 16), 1, value]);
    words.push(index + 1 < PAGES ? 8 + (index + 1) * page.length : 0);
    words.forEach((word, at) => page.writeUInt32LE(word, 2 + 4 * at));
    return page;
  });
  return Buffer.concat([Buffer.from('II*\0\x08\0\0\0', 'latin1'), ...pages]);
}

async function giantPng(): Promise<Buffer> {
  const png = await sharp({ create: { width: 8, height: 8, channels: 3, background: 'red' } })
    .png()
    .toBuffer();
  png.writeUInt32BE(30_000, 16);
  png.writeUInt32BE(30_000, 20);
  png.writeUInt32BE(crc32(png.subarray(12, 29)), 29);
  return png;
}

/** Its directory says that each of two entries has 3 GB. */
async function giantZip(): Promise<Buffer> {
  const zip = await zipOf([
    ['a.txt', 'A'],
    ['b.txt', 'B'],
  ]);
  for (const at of [zip.indexOf('PK\x01\x02'), zip.lastIndexOf('PK\x01\x02')]) zip.writeUInt32LE(3e9, at + 24);
  return zip;
}

function zeros(): Buffer {
  return Buffer.concat(Array<Buffer>(sized(430, 1)).fill(gzipSync(Buffer.alloc(10_000_000))));
}

function attachments(count: number): string {
  const part = '--b\r\nContent-Disposition: attachment; filename=a.txt\r\n\r\nText\r\n';
  return `${MAIL_HEAD}Content-Type: multipart/mixed; boundary=b\r\n\r\n${part.repeat(count)}--b--\r\n`;
}

function nested(levels: number): Buffer {
  return levels === 0 ? Buffer.from('Text') : gzipSync(nested(levels - 1));
}

export const CASES: Case[] = [
  ['MAX_PAGES', 'short lines', 'a.txt', (): string => 'Line\n'.repeat(56 * PAGES)],
  ['MAX_PAGES', 'prose', 'a.txt', (): string => `${PROSE.repeat(11)}\n`.repeat(5.5 * PAGES)],
  ['MAX_PAGES', 'rows', 'a.csv', (): string => 'Anna,"Hail, roof",3\n'.repeat(43 * PAGES)],
  ['MAX_PAGES', 'values', 'a.json', (): string => JSON.stringify(Array<number>(56 * PAGES).fill(1))],
  ['MAX_PAGES', 'lines', 'a.eml', (): string => `${MAIL_HEAD}\r\n${'Line\r\n'.repeat(56 * PAGES)}`],
  ['MAX_PAGES', 'page breaks', 'a.rtf', (): string => `{\\rtf1 ${'Page\\page '.repeat(PAGES)}}`],
  ['MAX_PAGES', 'paragraphs', 'a.rtf', (): string => `{\\rtf1 ${'Line\\par '.repeat(60 * PAGES)}}`],
  ['MAX_PAGES', 'page breaks', 'a.docx', (): Promise<Buffer> => docx('<w:t>Page</w:t><w:br w:type="page"/>', PAGES)],
  ['MAX_PAGES', 'paragraphs', 'a.docx', (): Promise<Buffer> => docx('<w:t>Line</w:t>', 72 * PAGES)],
  ['MAX_PAGES', 'pages', 'a.tif', tiff],
  ['MAX_PAGES', 'pages', 'a.pdf', pdf],
  ['MAX_UNPACKED', 'declared sizes', 'a.zip', giantZip],
  [
    'MAX_PARTS',
    'entries',
    'a.zip',
    (): Promise<Buffer> => zipOf(Array.from({ length: PARTS }, (_, at) => [`${at}`, 'A'])),
  ],
  ['MAX_PARTS', 'attachments', 'a.eml', (): string => attachments(PARTS)],
  ['MAX_DEPTH', 'layers', 'a.gz', (): Buffer => nested(22)],
  ['MAX_PIXELS', 'declared size', 'a.png', giantPng],
  ['MAX_UPLOAD', 'bytes', 'a.txt', (): Buffer => Buffer.alloc(sized(130, 2) * 2 ** 20, 'a')],
  ['MAX_UNPACKED', 'zeros', 'a.gz', zeros],
  [
    'MAX_PAGES',
    'page breaks',
    'a.html',
    (): string => `<!doctype html>${'<p style="break-after: page">Page</p>'.repeat(PAGES)}`,
  ],
  ['MAX_PAGES', 'paragraphs', 'a.html', (): string => `<!doctype html>${'<p>Line</p>'.repeat(31 * PAGES)}`],
];

async function measure([setting, what, name, make]: Case, gateway: Gateway): Promise<Row> {
  const content = Buffer.from(await make());
  await convertOver(gateway, [{ name: 'warm.txt', content: Buffer.from(PROSE) }]);
  const start = performance.now();
  const answer = await convertOver(gateway, [{ name, content }]).then(() => 'converted', String);
  const seconds = (performance.now() - start) / 1000;
  const isRefused = answer.includes(`DOCGATE_${setting}`);
  if (IS_TINY && !isRefused) throw new Error(`${name} with ${what} was not refused for ${setting}: ${answer}`);
  return {
    work: `\`${setting}\`: ${what} in ${name.slice(1)}`,
    against: '',
    ours: `${seconds.toFixed(1)} s`,
    theirs: '',
    figure: isRefused ? 'refused' : (/DOCGATE_\w+/.exec(answer)?.[0] ?? answer.slice(0, 40)),
    target: `refused in ${TARGET_SECONDS} s`,
    met: isRefused && seconds <= TARGET_SECONDS,
  };
}

export function run(): Promise<Row[]> {
  return withGateway(SETTINGS, async (gateway) => {
    const rows: Row[] = [];
    for (const one of CASES) rows.push(await measure(one, gateway));
    return rows;
  });
}
