import { execSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { bilevelTiff, picture, QUARTERS } from '../support/documents.ts';
import { pdfPageCount, pdfQuarterColours } from '../support/pdf.ts';
import { converted, folderWith } from './harness.ts';

function made(command: string, input: Buffer, output = 'out') {
  const cwd = folderWith({ in: input });
  execSync(command, { cwd, stdio: 'pipe' });
  return readFileSync(join(cwd, output));
}

/** A one-page TIFF whose `data` starts at offset 8. */
function tiffOf(data: Buffer, tags: Record<number, number>) {
  const directory = Buffer.alloc(6 + 12 * Object.keys(tags).length);
  directory.writeUInt16LE(Object.keys(tags).length);
  Object.entries(tags).forEach(([tag, value], at) => {
    [Number(tag) + (4 << 16), 1, value].forEach((word, field) =>
      directory.writeUInt32LE(word, 2 + 12 * at + 4 * field),
    );
  });
  const head = Buffer.from('II*\0....');
  head.writeUInt32LE(8 + data.length, 4);
  return Buffer.concat([head, data, directory]);
}

// Its rows hold white and black runs of every length that has a code, then noise.
const [WIDTH, HEIGHT] = [5600, 300];
const BITS = Buffer.alloc((WIDTH / 8) * HEIGHT);
for (let y = 0, seed = 1; y < HEIGHT; y++) {
  const step = y >> 1;
  const run = step < 64 ? step : (step - 63) * 64;
  for (let x = 0; x < WIDTH; x++) {
    seed = (seed * 48271) % 2147483647;
    const black = step > 105 ? seed % 5 < 2 : y % 2 === 0 && x >= run && x < 2 * run;
    if (black) BITS[(y * WIDTH + x) >> 3]! |= 0x80 >> (x & 7);
  }
}
const scan = (photometric = 0) =>
  tiffOf(BITS, { 256: WIDTH, 257: HEIGHT, 258: 1, 262: photometric, 273: 8, 278: HEIGHT, 279: BITS.length });
const bitsIn = (pdf: string) => made('pdfimages in out', readFileSync(pdf), 'out-000.pbm').subarray(-BITS.length);

test.each([
  '-c g4',
  '-c g4 -r 7',
  '-c g4 -r 1 -f lsb2msb',
  '-c g4 -8 -B',
  '-c g4 -t',
  '-c g3:1d',
  '-c g3:1d:fill -r 64',
  '-c g3:2d -f lsb2msb',
  '-c g3:2d:fill -r 9',
  '-c lzw',
  '-c packbits -r 16',
  '-c zip',
  '-c none -r 7',
])('a scan written with `%s` becomes one picture with the same pixels', async (options) => {
  const { pdf, warnings } = await converted({ 'scan.tif': made(`tiffcp ${options} in out`, scan()) });
  expect(bitsIn(pdf).equals(BITS)).toBe(true);
  expect(warnings).toEqual([]);
});

test('a fax in which zero is black is shown so', async () => {
  const { pdf } = await converted({ 'scan.tif': made('tiffcp -c g4 -r 50 in out', scan(1)) });
  expect(bitsIn(pdf).equals(BITS.map((byte) => ~byte))).toBe(true);
});

test('modified Huffman rows are read', async () => {
  // Eight white, eight black; then sixteen white.
  const rows = Buffer.from([0b10011000, 0b10100000, 0b10101000]);
  const { pdf } = await converted({ 'a.tif': tiffOf(rows, { 256: 16, 257: 2, 259: 2, 262: 0, 273: 8, 279: 3 }) });
  expect([...bitsIn(pdf).subarray(-4)]).toEqual([0, 255, 0, 0]);
});

test('line noise in a fax costs only its rows, and raises a warning', async () => {
  const fax = made('tiffcp -c g3:1d in out', scan());
  const { pdf, warnings } = await converted({ 'fax.tif': fax.fill(0xff, 5000, 5020) });
  expect(warnings).toMatchObject([{ code: 'PICTURE_DAMAGED' }]);
  expect(bitsIn(pdf).subarray(-7000).equals(BITS.subarray(-7000))).toBe(true);
});

test.each(['-c jpeg -r 16', '-c jpeg:r -r 8', '-c jpeg -t', '-c zip:2 -r 96', '-c lzw -p separate', '-c none'])(
  'a colour page written with `%s` keeps its colours',
  async (options) => {
    const tiff = made(`tiffcp ${options} in out`, await picture().tiff({ compression: 'none' }).toBuffer());
    expect(pdfQuarterColours((await converted({ 'colour.tif': tiff })).pdf)).toEqual(QUARTERS);
  },
);

test.each(['whole', 'header apart', 'tables only'])('old-style JPEG is read: %s', async (form) => {
  const jpeg = await (
    form === 'tables only'
      ? sharp(await picture().png().toBuffer())
          .threshold(1)
          .toColourspace('b-w')
      : picture()
  )
    .jpeg()
    .toBuffer();
  const after = (marker: string, skip: number, last = false) =>
    8 + skip + jpeg[last ? 'lastIndexOf' : 'indexOf'](marker, undefined, 'hex');
  const data = after('ffda', 2) + jpeg.readUInt16BE(after('ffda', 2) - 8);
  const strip = { 256: 192, 257: 96, 258: 8, 259: 6, 262: 6, 273: data, 277: 3, 279: jpeg.length + 8 - data };
  const tables = { 262: 1, 277: 1, 519: after('ffdb', 5), 520: after('ffc4', 5), 521: after('ffc4', 5, true) };
  const tags = form === 'tables only' ? tables : { 513: 8, 514: form === 'whole' ? jpeg.length : data - 8 };
  const { pdf } = await converted({ 'old.tif': tiffOf(jpeg, { ...strip, ...tags }) });
  expect(pdfQuarterColours(pdf)).toEqual(form === 'tables only' ? ['white', 'white', 'white', 'black'] : QUARTERS);
});

const PAGE = { width: 160, height: 160, dpi: [80, 80] as [number, number] };

test('a thumbnail is no page', async () => {
  const tiff = made('tiffcp in out && tiffset -d 1 -s 254 1 out', bilevelTiff([PAGE, PAGE, PAGE]));
  expect(pdfPageCount((await converted({ 'a.tif': tiff })).pdf)).toBe(2);
});

test('a page that names itself as the next is shown once', async () => {
  const tiff = scan();
  tiff.copy(tiff, tiff.length - 4, 4, 8);
  expect(pdfPageCount((await converted({ 'a.tif': tiff })).pdf)).toBe(1);
});

test('a TIFF whose last page is cut off fails', async () => {
  await expect(converted({ 'a.tif': bilevelTiff([PAGE, PAGE]).subarray(0, -100) })).rejects.toThrow('cut off');
});
