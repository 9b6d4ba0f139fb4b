import { readFileSync } from 'node:fs';
import sharp from 'sharp';
import { bilevelTiff, picture, QUARTERS } from '../support/documents.ts';
import { pdfPageSizes, pdfQuarterColours } from '../support/pdf.ts';
import { converted } from './harness.ts';

test.each([
  ['JPEG', () => picture().jpeg()],
  ['progressive JPEG', () => picture().jpeg({ progressive: true })],
  ['PNG', () => picture().png()],
  ['palette PNG', () => picture().png({ palette: true })],
  ['interlaced PNG', () => picture().png({ progressive: true })],
  ['16-bit PNG', () => picture().toColourspace('rgb16').png()],
  ['WebP', () => picture().webp()],
  ['GIF', () => picture().gif()],
  ['TIFF', () => picture().tiff({ compression: 'lzw' })],
  ['BigTIFF', () => picture().tiff({ compression: 'lzw', bigtiff: true })],
])('a %s fills its page in the right colours, whatever its name says', async (_, make) => {
  const { pdf } = await converted({ 'picture.txt': await make().toBuffer() });
  expect(pdfQuarterColours(pdf)).toEqual(QUARTERS);
});

test.each([
  [1, 'red green blue black'],
  [2, 'green red black blue'],
  [3, 'black blue green red'],
  [4, 'blue black red green'],
  [5, 'red blue green black'],
  [6, 'blue red black green'],
  [7, 'black green blue red'],
  [8, 'green black red blue'],
])('a JPEG of EXIF orientation %i is upright at its true size, with its data copied', async (orientation, colours) => {
  const jpeg = await picture().withMetadata({ orientation, density: 48 }).jpeg().toBuffer();
  const { pdf } = await converted({ 'photo.jpg': jpeg });
  expect(pdfQuarterColours(pdf).join(' ')).toBe(colours);
  expect(pdfPageSizes(pdf)).toEqual([orientation < 5 ? [288, 144] : [144, 288]]);
  expect(readFileSync(pdf).includes(jpeg)).toBe(true);
});

test('a CMYK JPEG is not inverted', async () => {
  // Inks cannot mix the screen's green and blue, so those two quarters are left out.
  const { pdf } = await converted({ 'print.jpg': await picture().toColourspace('cmyk').jpeg().toBuffer() });
  expect(pdfQuarterColours(pdf)).toEqual(['red', expect.any(String), expect.any(String), 'black']);
});

test('the data of a plain PNG is copied', async () => {
  const png = await picture().png().toBuffer();
  const { pdf } = await converted({ 'plain.png': png });
  const at = png.indexOf('IDAT');
  expect(readFileSync(pdf).includes(png.subarray(at + 4, at + 4 + png.readUInt32BE(at - 4)))).toBe(true);
});

test('what is transparent shows as white paper', async () => {
  const { pdf } = await converted({ 'clear.png': await picture().ensureAlpha(0).png().toBuffer() });
  expect(pdfQuarterColours(pdf)).toEqual(['white', 'white', 'white', 'white']);
});

test('each page of a TIFF has its own size, resolutions and orientation', async () => {
  const tiff = bilevelTiff([
    { width: 400, height: 100, dpi: [200, 100] },
    { width: 160, height: 320, dpi: [80, 80], orientation: 6 },
  ]);
  const { pdf } = await converted({ 'fax.tif': tiff });
  expect(pdfPageSizes(pdf).map(String)).toEqual(['144,72', '288,144']);
  expect(pdfQuarterColours(pdf, 1)).toEqual(['black', 'white', 'white', 'white']);
  expect(pdfQuarterColours(pdf, 2)).toEqual(['white', 'black', 'white', 'white']);
});

test('pageSize fits a picture on that paper, turned to suit it', async () => {
  const wide = await picture(1400, 1000).jpeg().toBuffer();
  const { pdf } = await converted({ 'wide.jpg': wide, 'note.txt': 'Hello' }, { parameters: { pageSize: 'Letter' } });
  expect(pdfPageSizes(pdf).map(String)).toEqual(['792,612', '612,792']);
  expect(pdfQuarterColours(pdf)).toEqual(QUARTERS);
});

test('an animation shows its first frame, with a warning', async () => {
  const frames = await Promise.all([picture().png().toBuffer(), picture().flip().png().toBuffer()]);
  const gif = await sharp(frames, { join: { animated: true } })
    .gif()
    .toBuffer();
  const { pdf, warnings } = await converted({ 'moving.gif': gif });
  expect(pdfQuarterColours(pdf)).toEqual(QUARTERS);
  expect(warnings).toMatchObject([{ code: 'ANIMATION_DROPPED', part: 'moving.gif' }]);
});
