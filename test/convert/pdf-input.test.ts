import { readFileSync } from 'node:fs';
import { built } from '../support/built.ts';
import { pdfAttachment, pdfBookmarks, pdfPageTexts, pdfText, runOnPdf } from '../support/pdf.ts';
import { converted } from './harness.ts';
import { handMade, inspect, rewritten, rich, words } from './pdf-fixtures.ts';

const { readPdf } = await built<typeof import('../../src/convert/pdf/file/read.ts')>('convert/pdf/file/read.js');

const plain = rich('A');
const packed = rewritten(plain, '--object-streams=generate');
const cutInHalf = (pdf: Buffer) => pdf.subarray(0, pdf.length / 2);
const edited = (pdf: Buffer, from: string | RegExp, to: string) =>
  Buffer.from(pdf.toString('latin1').replace(from, to), 'latin1');

describe.each([
  ['RC4, 40 bits', ['40'], 'disable'],
  ['RC4, 128 bits', ['128', '--use-aes=n'], 'generate'],
  ['AES-128', ['128', '--use-aes=y', '--cleartext-metadata'], 'disable'],
  ['AES-256', ['256'], 'generate'],
])('a PDF encrypted with %s', (_, cipher, packing) => {
  const encrypted = (password: string) =>
    rewritten(plain, `--object-streams=${packing}`, '--encrypt', password, 'owner', ...cipher, '--');

  it('merges with all its strings if it has only an owner password', async () => {
    const { pdf, warnings } = await converted({ 'a.pdf': encrypted(''), 'b.pdf': rich('B') });
    expect(warnings).toEqual([]);
    expect(pdfText(pdf)).toContain('A two');
    expect(pdfBookmarks(pdf)[0]!.children[0]!.title).toBe('A :-) \\');
    expect(inspect(pdf).fields[0]).toEqual(['name', 'u:A value', 1]);
    expect(inspect(pdf).annotations[1]![0]!['/Contents']).toBe('u:A note');
    expect(String(pdfAttachment(pdf, 'data.txt'))).toBe('A data');
  });

  it('opens only with its password, and the result is not locked', async () => {
    const files = { 'a.pdf': encrypted('grün') };
    for (const parameters of [{}, { password: 'wrong' }] as Record<string, string>[]) {
      await expect(converted(files, { parameters })).rejects.toMatchObject({ code: 'PASSWORD_REQUIRED' });
    }
    const { pdf } = await converted(files, { parameters: { password: 'grün' } });
    expect(String(runOnPdf(pdf, 'pdfinfo', (path) => [path]))).toMatch(/Encrypted: +no/);
    expect(pdfText(pdf)).toContain('A one');
  });
});

it.each([
  ['wrong offsets', edited(plain, '1 0 obj', '% moved by a comment\n1 0 obj')],
  ['junk before the header', Buffer.concat([Buffer.from('HTTP/1.1 200 OK\r\n\r\n'), plain])],
  ['junk after the end', Buffer.concat([plain, Buffer.from('<html></html>')])],
  ['no end mark', edited(plain, '%%EOF', '')],
  ['no trailer', plain.subarray(0, plain.indexOf('xref'))],
  ['object streams and no cross-references', packed.subarray(0, packed.lastIndexOf('/Type /XRef'))],
  ['wrong stream lengths', edited(plain, /Length 3\d/g, 'Length 11')],
  ['too high a page count', edited(plain, '/Count 2/Media', '/Count 7/Media')],
  ['too low a page count', edited(plain, '/Count 2/Media', '/Count 1/Media')],
  [
    'encryption and a wrong start',
    edited(rewritten(plain, '--encrypt', '', 'o', '256', '--'), /xref\n\d+\n%/, 'xref\n7\n%'),
  ],
])('repairs a PDF with %s, and warns', async (_, file) => {
  const { pdf, warnings } = await converted({ 'a.pdf': file });
  expect(warnings.map(({ code }) => code)).toEqual(['PDF_REPAIRED']);
  expect(pdfPageTexts(pdf).map((text) => /A (one|two)/.exec(text)?.[0])).toEqual(['A one', 'A two']);
});

it.each([
  ['is cut off', plain.subarray(0, plain.indexOf('A two'))],
  ['is cut off within an update', handMade({ 6: words('newer') }, plain).subarray(0, plain.length + 40)],
  ['is encrypted and cut off', cutInHalf(rewritten(plain, '--linearize', '--encrypt', '', 'o', '256', '--'))],
  ['lacks a page', edited(plain, '4 0 obj', '       ')],
  ['lacks the content of a page', edited(plain, '6 0 obj', '       ')],
  ['lists its pages in a circle', edited(plain, 'Kids[3 0 R', 'Kids[2 0 R')],
])('refuses a PDF that %s', async (_, file) => {
  await expect(converted({ 'a.pdf': file })).rejects.toMatchObject({ code: 'CORRUPT_INPUT' });
});

it.each([
  ['plain', plain],
  ['packed', packed],
  ['linearized', rewritten(plain, '--linearize')],
])('never reads a %s PDF short, wherever it is cut', (_, file) => {
  const outcomes = new Set<string>();
  for (let length = 0; length < file.length - 1; length += 7) {
    try {
      const { document, repairs } = readPdf(file.subarray(0, length));
      outcomes.add(`${document?.getPageCount()} pages, ${repairs.length > 0 ? 'repaired' : 'sound'}`);
    } catch {
      outcomes.add('refused');
    }
  }
  expect([...outcomes]).toEqual(['refused', '2 pages, repaired']);
});

it.each([
  ['an update', handMade({ 6: words('newer') }, plain)],
  ['object streams', packed],
  ['an owner password', rewritten(plain, '--encrypt', '', 'owner', '256', '--')],
])('returns a lone PDF with %s byte for byte', async (_, file) => {
  const { pdf, warnings } = await converted({ 'a.pdf': file });
  expect(readFileSync(pdf).equals(file)).toBe(true);
  expect(warnings).toEqual([]);
});

it('merges the newest version of an updated page', async () => {
  const { pdf } = await converted({ 'a.pdf': handMade({ 6: words('newer') }, plain), 'b.pdf': rich('B') });
  expect(pdfPageTexts(pdf)[1]!.trim()).toBe('newer');
});
