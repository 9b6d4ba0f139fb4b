import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { bmp, PALETTE } from '../support/bmp.ts';
import { picture, QUARTERS } from '../support/documents.ts';
import { pdfPageCount, pdfQuarterColours } from '../support/pdf.ts';
import { converted, folderWith } from './harness.ts';

test.each([
  ['4 bits', bmp(4, 0, PALETTE, '23000000 01000000')],
  ['8 bits, top down', bmp(8, 0, PALETTE, '00010000 02030000', -2)],
  ['4-bit runs', bmp(4, 2, PALETTE, '0223 0000 0201 0001')],
  ['8-bit runs', bmp(8, 1, PALETTE, '0102 0103 0000 0100 0101 0001')],
  ['16 bits', bmp(16, 0, '', '1f00 0000 007c e003')],
  ['16 bits with masks', bmp(16, 3, '00f80000 e0070000 1f000000', '1f00 0000 00f8 e007')],
  ['24 bits', bmp(24, 0, '', 'ff0000 000000 0000 0000ff 00ff00 0000')],
  ['32 bits', bmp(32, 0, '', 'ff000000 00000000 0000ff00 00ff0000')],
])('a BMP of %s is upright in the right colours', async (_, file) => {
  expect(pdfQuarterColours((await converted({ 'a.bmp': file })).pdf)).toEqual(QUARTERS);
});

test('a BMP that is cut off, or claims too many pixels, fails', async () => {
  await expect(converted({ 'a.bmp': bmp(24, 0, '', 'ff0000') })).rejects.toThrow('cut off');
  await expect(converted({ 'a.bmp': bmp(8, 1, PALETTE, '0001', 2 ** 30) })).rejects.toThrow('DOCGATE_MAX_PIXELS');
});

test('an AVIF is upright', async () => {
  const avif = await picture().withMetadata({ orientation: 6 }).avif({ effort: 0 }).toBuffer();
  expect(pdfQuarterColours((await converted({ 'a.avif': avif })).pdf).join(' ')).toBe('blue red black green');
});

test('each picture of a HEIC becomes a page', async () => {
  const cwd = folderWith({
    'a.png': await picture().png().toBuffer(),
    'b.png': await picture().flip().png().toBuffer(),
  });
  execFileSync('heif-enc', ['-o', 'out.heic', 'a.png', 'b.png'], { cwd, stdio: 'pipe' });
  const { pdf } = await converted({ 'a.heic': readFileSync(join(cwd, 'out.heic')) });
  expect(pdfPageCount(pdf)).toBe(2);
  expect(pdfQuarterColours(pdf)).toEqual(QUARTERS);
  expect(pdfQuarterColours(pdf, 2).join(' ')).toBe('blue black red green');
});

function heicOf(png: Buffer, ...options: string[]): Buffer {
  const cwd = folderWith({ 'a.png': png });
  execFileSync('heif-enc', [...options, '-o', 'out.heic', 'a.png'], { cwd, stdio: 'pipe' });
  return readFileSync(join(cwd, 'out.heic'));
}

test('a HEIC of ten bits and an odd width keeps its colours', async () => {
  const png = await picture().resize(203, 101, { fit: 'fill' }).toColourspace('rgb16').png().toBuffer();
  expect(pdfQuarterColours((await converted({ 'a.heic': heicOf(png, '-b', '10') })).pdf)).toEqual(QUARTERS);
});

test('what is transparent in a HEIC becomes white', async () => {
  const clear = sharp({ create: { width: 100, height: 100, channels: 4, background: '#00000000' } });
  const { pdf } = await converted({ 'a.heic': heicOf(await clear.png().toBuffer()) });
  expect(pdfQuarterColours(pdf)).toEqual(Array(4).fill('white'));
});

test('a HEIC that is cut off fails as damaged', async () => {
  const heic = heicOf(await picture().png().toBuffer());
  for (const length of [60, heic.length - 40]) {
    await expect(converted({ 'a.heic': heic.subarray(0, length) })).rejects.toMatchObject({ code: 'CORRUPT_INPUT' });
  }
});
