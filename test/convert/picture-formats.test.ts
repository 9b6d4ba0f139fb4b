import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeTiff } from '../../src/convert/formats/images/tiff-rewrite.ts';
import { damagedCopies } from '../support/damaged-copies.ts';
import { mail, picture, QUARTERS } from '../support/documents.ts';
import { pdfPageSizes, pdfPageTexts, pdfQuarterColours } from '../support/pdf.ts';
import { converted, folderWith } from './harness.ts';

const SIDE = 40;
const RGB = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
  [0, 0, 0],
];
const GREYS = ['white', 'black', 'black', 'white'];
const times = (factor: number, quarters = RGB) => quarters.map((pixel) => pixel.map((value) => value * factor));
const withAlpha = (full: number, quarters: number[][]) => quarters.map((pixel, at) => [...pixel, at < 3 ? full : 0]);
const CLEAR_CORNER = ['red', 'green', 'blue', 'white'];
const LAB = [
  [138, 81, 70],
  [224, 177, 81],
  [75, 68, 144],
  [0, 0, 0],
];

type Samples = Uint8Array | Uint16Array | Int16Array | Uint32Array | Float32Array | Float64Array;

/** Four quarters, each of one pixel's samples. */
function tiffOf(Kind: { from: (values: number[]) => Samples }, quarters: number[][], tags: Record<number, number[]>) {
  const quarterAt = (at: number) => (at < (SIDE * SIDE) / 2 ? 0 : 2) + (at % SIDE < SIDE / 2 ? 0 : 1);
  const samples = Kind.from(Array.from({ length: SIDE * SIDE }, (_, at) => quarters[quarterAt(at)]!).flat());
  const bits = quarters[0]!.map(() => 8 * samples.BYTES_PER_ELEMENT);
  const all = { 256: [SIDE], 257: [SIDE], 258: bits, 262: [2], 277: [bits.length], 278: [SIDE], ...tags };
  const map = new Map(Object.entries(all).map(([tag, values]) => [Number(tag), values]));
  return writeTiff(map, [Buffer.from(samples.buffer)], true);
}

function through(command: string, input: Buffer, output: string, args: string): Buffer {
  const cwd = folderWith({ 'in.tif': input });
  execFileSync(command, args.split(' '), { cwd, stdio: 'pipe' });
  return readFileSync(join(cwd, output));
}

const recoded = (tiff: Buffer, args: string) => through('tiffcp', tiff, 'out.tif', `${args} in.tif out.tif`);
const jpeg2000 = (tiff: Buffer, name = 'out.jp2') => through('opj_compress', tiff, name, `-n 3 -i in.tif -o ${name}`);
const plain = () => tiffOf(Uint8Array, times(255), {});
const deep = () => tiffOf(Uint16Array, times(65535), {});
const clear = () => tiffOf(Uint8Array, withAlpha(255, times(255)), { 338: [2] });
const floats = () => tiffOf(Float32Array, RGB, { 339: [3, 3, 3] });
const lab = () => tiffOf(Uint8Array, withAlpha(255, LAB), { 262: [8], 338: [2] });
const grey = (Kind: Parameters<typeof tiffOf>[0], dark: number, light: number, format: number) =>
  tiffOf(Kind, [[light], [dark], [dark], [light]], { 262: [1], 339: [format] });
const palette = () => {
  const map = [0, 1, 2].flatMap((channel) => Array.from({ length: 256 }, (_, at) => (at === channel ? 65535 : 0)));
  return tiffOf(Uint8Array, [[0], [1], [2], [3]], { 262: [3], 320: map });
};

const PICTURES: [string, () => Buffer, string[]][] = [
  ['TIFF with LZMA in strips', () => recoded(plain(), '-c lzma:2 -r 7'), QUARTERS],
  ['TIFF with ZSTD in planar tiles', () => recoded(plain(), '-c zstd -p separate -t -w 16 -l 16'), QUARTERS],
  ['TIFF with ZSTD and 16 big-endian bits', () => recoded(deep(), '-c zstd:2 -B -r 7'), QUARTERS],
  ['TIFF with LZMA and a palette', () => recoded(palette(), '-c lzma'), QUARTERS],
  ['TIFF with WebP', () => recoded(plain(), '-c webp'), QUARTERS],
  ['TIFF with alpha', clear, CLEAR_CORNER],
  [
    'TIFF with 16 bits and alpha',
    () => tiffOf(Uint16Array, withAlpha(65535, times(65535)), { 338: [2] }),
    CLEAR_CORNER,
  ],
  ['TIFF in Lab with alpha', () => recoded(lab(), '-c lzw:2 -r 7'), CLEAR_CORNER],
  ['TIFF in planar Lab', () => recoded(lab(), '-c packbits -p separate -r 7'), CLEAR_CORNER],
  ['TIFF of floats in tiles', () => recoded(floats(), '-c zip:3 -t -w 16 -l 16'), QUARTERS],
  ['TIFF of grey doubles', () => grey(Float64Array, 0.1, 0.9, 3), GREYS],
  ['TIFF of measured floats', () => grey(Float32Array, 200, 900, 3), GREYS],
  ['TIFF of half floats', () => grey(Uint16Array, 0x2e66, 0x3c00, 3), GREYS],
  ['TIFF of signed numbers', () => recoded(grey(Int16Array, -900, 900, 2), '-c lzw:2 -B'), GREYS],
  ['TIFF of 32 bits', () => grey(Uint32Array, 1e8, 4e9, 1), GREYS],
  ['TIFF that uses 12 of 16 bits', () => grey(Uint16Array, 100, 4000, 1), GREYS],
  ['JP2', () => jpeg2000(plain()), QUARTERS],
  ['JPEG 2000 codestream', () => jpeg2000(plain(), 'out.j2k'), QUARTERS],
  ['JP2 of 16 bits', () => jpeg2000(deep()), QUARTERS],
  ['JP2 with alpha', () => jpeg2000(clear()), CLEAR_CORNER],
];

test.each(PICTURES)('a %s has its colours', async (_, make, colours) => {
  expect(pdfQuarterColours((await converted({ picture: make() })).pdf)).toEqual(colours);
});

test.each([
  ['LERC', () => recoded(plain(), '-c lerc')],
  ['an unknown compression', () => tiffOf(Uint8Array, times(255), { 259: [40_000] })],
  ['complex numbers', () => grey(Float64Array, 0, 1, 6)],
])('an intact TIFF with %s is unsupported, not damaged', async (_, make) => {
  await expect(converted({ 'a.tif': make() })).rejects.toMatchObject({ code: 'UNSUPPORTED_FORMAT' });
});

test('a plain JPEG 2000 is copied, and becomes PDF/A and TIFF', async () => {
  const files = { 'scan.jp2': jpeg2000(plain()) };
  expect(readFileSync((await converted(files)).pdf).includes(files['scan.jp2'])).toBe(true);
  expect(pdfQuarterColours((await converted(files, { template: 'x2pdfa' })).pdf)).toEqual(QUARTERS);
  const tiff = readFileSync(
    (await converted(files, { template: 'x2tiff', parameters: { colour: 'true' } })).results[0]!.path,
  );
  expect(pdfQuarterColours((await converted({ 'back.tif': tiff })).pdf)).toEqual(QUARTERS);
});

const page = (text: string) => `/Helvetica findfont 12 scalefont setfont 20 20 moveto (${text}) show showpage\n`;
const LETTER = `%!PS-Adobe-3.0\n%%Pages: 2\n${page('One')}${page('Two')}%%EOF\n`;
const LOGO = '%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 100 100 200 150\n1 0 0 setrgbcolor 100 125 50 25 rectfill\n';

async function withSetting(name: string, value: string, work: () => Promise<unknown>) {
  process.env[name] = value;
  await work().finally(() => delete process.env[name]);
}
const failsWith = (code: string, content: Buffer | string) =>
  expect(converted({ input: content })).rejects.toMatchObject({ code });

describe('PostScript', () => {
  test('gives its pages, with their text', async () => {
    const { pdf } = await converted({ 'letter.ps': LETTER });
    expect(pdfPageTexts(pdf).map((text) => text.trim())).toEqual(['One', 'Two']);
    expect(pdfPageSizes(pdf)[0]).toEqual([595, 842]);
  });

  test('as EPS is a picture', async () => {
    const alone = (await converted({ 'logo.eps': LOGO })).pdf;
    expect(pdfPageSizes(alone)).toEqual([[100, 50]]);
    expect(pdfQuarterColours(alone)).toEqual(['red', 'white', 'white', 'white']);
    const { pdf } = await converted({ 'mail.eml': mail({ attachments: { 'logo.eps': Buffer.from(LOGO) } }) });
    expect(pdfPageSizes(pdf)[1]).toEqual([595, 842]);
    expect(pdfPageTexts(pdf)[1]).toContain('logo.eps');
  });

  test('neither reads nor writes other files', async () => {
    const folder = folderWith({ secret: 'Secret' });
    await failsWith('CORRUPT_INPUT', `%!PS\n(${folder}/secret) (r) file pop ${page('Read')}`);
    await failsWith('CORRUPT_INPUT', `%!PS\n(${folder}/made) (w) file pop ${page('Written')}`);
    expect(existsSync(join(folder, 'made'))).toBe(false);
  });

  test('that is cut off, or prints nothing, is refused', async () => {
    await failsWith('CORRUPT_INPUT', `%!PS-Adobe-3.0\n%%Pages: 2\n${page('One')}`);
    await failsWith('UNSUPPORTED_FORMAT', '%!PS\n/a 1 def\n');
  });

  test('has a time limit', () =>
    withSetting('DOCGATE_ENGINE_TIMEOUT', '1s', () => failsWith('TIMEOUT', '%!PS\n{} loop\n')));

  test('has a page limit', () => withSetting('DOCGATE_MAX_PAGES', '1', () => failsWith('LIMIT_EXCEEDED', LETTER)));

  test('needs Ghostscript', () =>
    withSetting('DOCGATE_GHOSTSCRIPT_PATH', join(folderWith({}), 'gs'), () => failsWith('ENGINE_MISSING', LETTER)));
});

test('JPEG 2000 and rare TIFFs have the limit of pixels', () =>
  withSetting('DOCGATE_MAX_PIXELS', '1000', async () => {
    for (const file of [jpeg2000(plain()), recoded(plain(), '-c lzma'), lab()]) await failsWith('LIMIT_EXCEEDED', file);
  }));

test('a long picture has the limit of pages', () =>
  withSetting('DOCGATE_MAX_PAGES', '2', async () =>
    failsWith('LIMIT_EXCEEDED', await picture(400, 5000).png().toBuffer()),
  ));

test.each<[string, () => Buffer]>([
  ['a.jp2', () => jpeg2000(plain())],
  ['alpha.j2k', () => jpeg2000(clear(), 'out.j2k')],
  ['lzma.tif', () => recoded(plain(), '-c lzma')],
  ['zstd.tif', () => recoded(floats(), '-c zstd:3')],
  ['lab.tif', () => recoded(lab(), '-c lzw')],
  ['a.eps', () => Buffer.from(LOGO)],
])('damage to %s is never called a fault of docgate', async (name, make) => {
  for (const copy of damagedCopies(make())) {
    const outcome = await converted({ [name]: copy }).then(
      () => 'converted',
      ({ code }) => code,
    );
    expect(['converted', 'CORRUPT_INPUT', 'UNSUPPORTED_FORMAT', 'LIMIT_EXCEEDED']).toContain(outcome);
  }
});
