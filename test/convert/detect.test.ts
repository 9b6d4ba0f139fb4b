import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { built } from '../support/built.ts';
import { mail, picture } from '../support/documents.ts';
import { folderWith } from './harness.ts';
import { docx, DOCX, zipOf } from './office-samples.ts';

const { detectMediaType } =
  await built<typeof import('../../src/convert/detect/detect.ts')>('convert/detect/detect.js');

const detect = (name: string, content: Buffer | string) => detectMediaType(join(folderWith({ a: content }), 'a'), name);
const noise = (seed: number, outputLength: number) =>
  createHash('shake128', { outputLength }).update(`${seed}`).digest();
const tar = (format: string) =>
  execFileSync('tar', ['-c', `--format=${format}`, '-C', folderWith({ 'BM.txt': 'Hello' }), 'BM.txt']);

const MAIL = mail().toString();
const RELAYS = 'Received: from a.example.com by b.example.com;\r\n\tMon, 2 Mar 2026 09:30:00 +0100\r\n'.repeat(400);
const TEXTS = [
  ['a', '<!DOCTYPE html><p>Hello', 'text/html'],
  ['a', '<div>Hello</div>', 'text/html'],
  ['a.txt', '<b> is the tag for bold', 'text/plain'],
  ['a.md', '<div>Logo</div>\n\n# Title', 'text/markdown'],
  ['report.xls', 'Report<table><tr><td>1</td></tr></table>', 'text/html'],
  ['letter.doc', '<html xmlns:w="urn:schemas-microsoft-com:office:word"><p>Dear', 'text/html'],
  ['report.xls', 'name\tsum\r\nAnna\t3\r\n', 'text/csv'],
  ['a.tsv', 'name\tsum\nAnna\t3\n', 'text/csv'],
  ['a', '<?xml version="1.0"?>\n<!-- <html> -->\n<svg xmlns="http://www.w3.org/2000/svg"/>', 'image/svg+xml'],
  ['a', `<!-- ${'licence '.repeat(3000)} --><svg/>`, 'image/svg+xml'],
  ['a', '<?xml version="1.0"?><table><row/></table>', 'application/xml'],
  ['a', 'BM is how this sentence starts.', 'text/plain'],
  ['a', 'A log with a bell\x07 in it.', 'text/plain'],
  ['a.txt', 'To: Anna\nFrom: Ben\nSubject: lunch\n\nAt one?', 'text/plain'],
  ['a', `\r\n\r\n${MAIL}`, 'message/rfc822'],
  ['a', RELAYS + MAIL, 'message/rfc822'],
  ['a.doc', 'MIME-Version: 1.0\nContent-Type: multipart/related; boundary=b\n\n--b\n', 'message/rfc822'],
] as const;

const utf32 = (text: string) => Buffer.from(Uint32Array.from([...text], (each) => each.codePointAt(0)!).buffer);

const ENCODINGS: Record<string, (text: string) => Buffer> = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-8 with a mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16 with a mark': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'little-endian UTF-16': (text) => Buffer.from(text, 'utf16le'),
  'big-endian UTF-16': (text) => Buffer.from(text, 'utf16le').swap16(),
  'UTF-32 with a mark': (text) => utf32(`\ufeff${text}`),
  'big-endian UTF-32': (text) => utf32(text).swap32(),
};

test.each(Object.keys(ENCODINGS))('text in %s is told apart by its content', async (encoding) => {
  const found = await Promise.all(TEXTS.map(([name, text]) => detect(name, ENCODINGS[encoding]!(text))));
  expect(found).toEqual(TEXTS.map(([, , type]) => type));
});

test.each([
  ['application/x-tar', () => tar('gnu')],
  ['application/x-tar', () => tar('v7')],
  ['application/gzip', () => gzipSync(tar('gnu'))],
  ['application/x-7z-compressed', () => Buffer.from('377abcaf271c0004', 'hex')],
  ['application/vnd.ms-tnef', () => Buffer.from('789f3e220100', 'hex')],
  ['image/avif', () => picture(16, 16).avif().toBuffer()],
  ['image/heic', () => Buffer.from('\0\0\0\x18ftypheic\0\0\0\0mif1heic')],
  ['application/zip', () => zipOf({})],
  [DOCX, () => docx('')],
])('%s is found under a wrong name', async (type, make) => {
  expect(await detect('a.pdf', await make())).toBe(type);
});

test.each(['a.zip', 'a.docx'])('%s that holds a stored DOCX is a ZIP', async (name) => {
  expect(await detect(name, await zipOf({ 'letter.docx': await docx('') }, false))).toBe('application/zip');
});

test.each([`ContentType=\n "${DOCX}.main+xml"`, `ContentType = '${DOCX}.main&#43;xml'`])(
  '%j makes a DOCX',
  async (type) => {
    expect(await detect('a', await zipOf({ '[Content_Types].xml': `<Types><Override ${type}/></Types>` }))).toBe(DOCX);
  },
);

test.each<Record<string, string>>([
  { mimetype: 'application/vnd.etsi.asic-e+zip' },
  { mimetype: 'application/pdf' },
  { '[Content_Types].xml': '<Types/>' },
  { 'META-INF/MANIFEST.MF': 'Manifest-Version: 1.0' },
])('an archive of documents stays one beside %j', async (entries) => {
  expect(await detect('a.zip', await zipOf({ ...entries, 'letter.txt': 'Dear Anna' }))).toBe('application/zip');
});

test('noise is never text', async () => {
  for (let seed = 0; seed < 200; seed++) {
    expect(await detect('a.pdf', noise(seed, 24 + seed * 5))).not.toMatch(/^text/);
  }
});

test('a damaged container goes to the format that its name promises', async () => {
  const compoundFile = Buffer.concat([Buffer.from('d0cf11e0a1b11ae1', 'hex'), noise(1, 2000)]);
  expect(await detect('a.msg', compoundFile)).toBe('application/vnd.ms-outlook');
  expect(await detect('a.docx', (await docx('')).subarray(0, 300))).toBe(DOCX);
});
