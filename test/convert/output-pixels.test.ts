import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { degrees, grayscale, PDFDocument, rgb, type PDFPage } from 'pdf-lib';
import sharp, { type Sharp } from 'sharp';
import { built } from '../support/built.ts';
import { textPdf } from '../support/documents.ts';
import { converted, folderWith } from './harness.ts';

const { Converter } = await built<typeof import('../../src/convert/converter.ts')>('convert/converter.js');
const { loadTemplate } = await built<typeof import('../../src/convert/templates/templates.ts')>(
  'convert/templates/templates.js',
);
const { readSettings } = await built<typeof import('../../src/settings.ts')>('settings.js');

const [WIDTH, HEIGHT] = [301, 200];
// Runs of many lengths. Some rows start with black and some end with it.
const SCAN = Buffer.from(Array.from({ length: WIDTH * HEIGHT }, (_, at) => (Math.sin((at * at) / 9e4) > 0 ? 0 : 255)));

function greys(picture: Sharp): Promise<Buffer> {
  return picture.extractChannel(0).raw().toBuffer();
}

/** In one strip, at 300 dpi. */
function scanTiff(miniswhite = true): Promise<Buffer> {
  const picture = sharp(SCAN, { raw: { width: WIDTH, height: HEIGHT, channels: 1 } }).toColourspace('b-w');
  const resolution = { xres: 300 / 25.4, yres: 300 / 25.4 };
  return picture.tiff({ compression: 'ccittfax4', bitdepth: 1, miniswhite, tileHeight: 256, ...resolution }).toBuffer();
}

async function scanPdf(change: (page: PDFPage) => void = () => undefined): Promise<Buffer> {
  const cwd = folderWith({ 'scan.tif': await scanTiff() });
  execFileSync('tiff2pdf', ['-o', 'scan.pdf', 'scan.tif'], { cwd });
  const document = await PDFDocument.load(readFileSync(join(cwd, 'scan.pdf')));
  change(document.getPage(0));
  return Buffer.from(await document.save());
}

async function toTiff(name: string, file: Buffer, dpi = 300): Promise<string> {
  return (await converted({ [name]: file }, { template: 'x2tiff', parameters: { dpi } })).pdf;
}

describe('a Group 4 scan to TIFF', () => {
  test.each([
    ['a TIFF', 'a.tif', () => scanTiff()],
    ['a TIFF whose zero is black', 'a.tif', () => scanTiff(false)],
    ['a PDF', 'a.pdf', () => scanPdf()],
  ])('keeps the pixels of %s', async (_, name, make) => {
    const tiff = await toTiff(name, await make());
    expect((await greys(sharp(tiff))).equals(SCAN)).toBe(true);
    expect(execFileSync('tiffinfo', ['-D', tiff]).toString()).toMatch(/300, 300 pixels[^]*Group 4[^]*min-is-white/);
  });

  test('is rendered at another resolution, or when its page is turned', async () => {
    expect(await sharp(await toTiff('a.tif', await scanTiff(), 600)).metadata()).toMatchObject({ width: 2 * WIDTH });
    const turned = await toTiff('a.pdf', await scanPdf((page) => page.setRotation(degrees(180))));
    expect((await greys(sharp(turned).rotate(180))).equals(SCAN)).toBe(true);
  });

  const bar = { x: 0, y: 0, width: 80, height: 20 };
  const black = rgb(0, 0, 0);
  test.each<[string, (page: PDFPage) => void]>([
    ['a drawing', (page) => page.drawRectangle({ ...bar, color: black })],
    [
      'a form field',
      (page) =>
        page.doc
          .getForm()
          .createTextField('Name')
          .addToPage(page, { ...bar, backgroundColor: black }),
    ],
  ])('shows %s that lies over it', async (_, change) => {
    const tiff = await toTiff('a.pdf', await scanPdf(change));
    const covered = await greys(sharp(tiff).extract({ left: 20, top: HEIGHT - 60, width: 200, height: 40 }));
    expect(new Set(covered)).toEqual(new Set([0]));
  });
});

describe('a PNG', () => {
  async function toPng(draw: (page: PDFPage) => void): Promise<string> {
    const document = await PDFDocument.create();
    const page = document.addPage([101, 100]);
    page.drawText('Parcel', { x: 10, y: 70, size: 20 });
    draw(page);
    const files = { 'a.pdf': Buffer.from(await document.save()) };
    return (await converted(files, { template: 'x2png', parameters: { dpi: 72 } })).pdf;
  }

  test('of black text has sixteen greys', async () => {
    const png = await toPng(() => undefined);
    expect(await sharp(png).metadata()).toMatchObject({ channels: 1, bitsPerSample: 4, width: 101, density: 72 });
    expect(new Set(await greys(sharp(png))).size).toBe(16);
  });

  test.each([
    [grayscale(250 / 255), [250, 250, 250]],
    [grayscale(140 / 255), [140, 140, 140]],
    [rgb(1, 254 / 255, 1), [255, 254, 255]],
  ])('keeps the exact tone of an even area (%#)', async (color, tone) => {
    const png = await toPng((page) => page.drawRectangle({ x: 10, y: 10, width: 40, height: 40, color }));
    const inside = sharp(png).extract({ left: 13, top: 53, width: 34, height: 34 }).toColourspace('srgb');
    expect((await inside.raw().toBuffer()).equals(Buffer.alloc(34 * 34 * 3, Buffer.from(tone)))).toBe(true);
  });

  test('keeps every pixel of a grey picture', async () => {
    const noise = Buffer.from(Array.from({ length: 60 * 40 }, (_, at) => (at * at * 7) % 251));
    const picture = sharp(noise, { raw: { width: 60, height: 40, channels: 1 } }).withDensity(100);
    const files = { 'a.png': await picture.toColourspace('b-w').png().toBuffer() };
    const { pdf: png } = await converted(files, { template: 'x2png', parameters: { dpi: 100 } });
    expect((await greys(sharp(png))).equals(noise)).toBe(true);
  });
});

test('pages that are rendered on several cores come out as on one, in their order', async () => {
  const pdf = await textPdf(...Array.from({ length: 150 }, (_, index) => `Page ${index + 1}`));
  const path = join(folderWith({ 'a.pdf': pdf }), 'a.pdf');
  const converter = new Converter();
  const resultOn = async (cores: number, templateId: string): Promise<Buffer> => {
    converter.cores = cores;
    const { results } = await converter.convert({
      template: await loadTemplate(templateId),
      parameters: {},
      inputs: [{ name: 'a.pdf', path }],
      workDir: folderWith({}),
      limits: readSettings({}),
    });
    return readFileSync(results[0]!.path);
  };
  // The TIFF takes long enough to start a thread, which is then warm for the text.
  for (const template of ['x2tiff', 'x2text']) {
    expect((await resultOn(2, template)).equals(await resultOn(1, template))).toBe(true);
  }
});
