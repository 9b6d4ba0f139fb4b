import { readFileSync } from 'node:fs';
import sharp from 'sharp';
import { bilevelTiff, mail, picture, QUARTERS } from '../support/documents.ts';
import { pdfPageSizes, pdfPageTexts, pdfQuarterColours, pdfText, runOnPdf } from '../support/pdf.ts';
import { converted } from './harness.ts';

const A4 = [595, 842];
const photo = (density: number, orientation = 1) =>
  picture(2000, 1500).withMetadata({ density, orientation }).jpeg().toBuffer();
const screenshot = () => picture(400, 5000).jpeg().toBuffer();
const attached = (attachments: Record<string, Buffer>, options = {}) =>
  converted({ 'mail.eml': mail({ attachments }) }, options);

/** Each drawing of a picture: the number of its object, and its resolution on the page. */
function drawnPictures(pdf: string) {
  const lines = runOnPdf(pdf, 'pdfimages', (path) => ['-list', path])
    .toString()
    .trim()
    .split('\n')
    .slice(2);
  return lines.map((line) => line.trim().split(/ +/)).map((cells) => ({ object: cells[10], dpi: Number(cells[12]) }));
}

describe('an attached picture', () => {
  test('sits on the paper with its name, is not enlarged, and keeps its bytes', async () => {
    const icon = await picture(16, 16).withMetadata({ density: 10 }).png().toBuffer();
    const roof = await photo(180);
    const { pdf, warnings } = await attached({ 'icon.png': icon, 'roof.jpg': roof });
    expect(pdfPageSizes(pdf)).toEqual([A4, A4, A4]);
    expect(
      pdfPageTexts(pdf)
        .slice(1)
        .map((text) => text.trim()),
    ).toEqual(['icon.png', 'roof.jpg']);
    expect(drawnPictures(pdf).map(({ dpi }) => dpi)).toEqual([96, 296]);
    expect(readFileSync(pdf).includes(roof)).toBe(true);
    expect(warnings).toEqual([]);
  });

  test('keeps its true size if it is a scan, unless pageSize is set', async () => {
    const sizes = [
      [1008, 600],
      [1648, 2338],
      [2336, 3306],
    ] as const;
    const scans = { 'scans.tif': bilevelTiff(sizes.map(([width, height]) => ({ width, height, dpi: [200, 200] }))) };
    const { pdf } = await attached(scans);
    expect(pdfPageSizes(pdf)).toEqual([A4, A4, A4, [841, 1190]]);
    expect(drawnPictures(pdf).map(({ dpi }) => dpi)).toEqual([200, 200, 200]);
    expect(pdfPageSizes((await attached(scans, { parameters: { pageSize: 'A4' } })).pdf)).toEqual([A4, A4, A4, A4]);
  });

  test('is on the paper if it is an SVG', async () => {
    const svg = '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="30"><text y="20">Plan</text></svg>';
    const { pdf } = await attached({ 'plan.svg': Buffer.from(svg) });
    expect(pdfPageSizes(pdf)).toEqual([A4, A4]);
    expect(pdfPageTexts(pdf)[1]).toMatch(/plan\.svg\s+Plan/);
  });

  test('is read by OCR in spite of its name, and counts as a page without text until then', async () => {
    const svg = '<svg width="700" height="120"><text x="20" y="80" font-size="60">Hail damage</text></svg>';
    const note = { 'note.png': await sharp(Buffer.from(svg)).flatten({ background: 'white' }).png().toBuffer() };
    expect((await attached(note, { template: 'x2text' })).warnings).toMatchObject([{ code: 'NO_TEXT' }]);
    const { pdf } = await attached(note, { template: 'ocr2pdfa' });
    expect(pdfPageTexts(pdf)[1]).toMatch(/^\s*note\.png\s+Hail\s+damage\s*$/);
    expect((await converted({ 'read.pdf': readFileSync(pdf) }, { template: 'x2text' })).warnings).toEqual([]);
  });
});

test.each([72, 180])('a lone photo that states %i dpi fills a page no larger than the paper', async (density) => {
  const { pdf } = await converted({ 'phone.jpg': await photo(density) });
  expect(pdfPageSizes(pdf)).toEqual([[794, 595]]);
  expect(pdfQuarterColours(pdf)).toEqual(QUARTERS);
});

describe('a long screenshot', () => {
  test('continues from top to bottom, and is stored once', async () => {
    const { pdf } = await converted({ 'chat.jpg': await screenshot() });
    expect(pdfPageSizes(pdf)).toEqual(Array(5).fill([300, 764]));
    expect(pdfQuarterColours(pdf, 1)).toEqual(['red', 'green', 'red', 'green']);
    expect(pdfQuarterColours(pdf, 3)).toEqual(QUARTERS);
    expect(pdfQuarterColours(pdf, 5)).toEqual(['blue', 'black', 'blue', 'black']);
    expect(new Set(drawnPictures(pdf).map(({ object }) => object)).size).toBe(1);
  });

  test('has its name on each page of a mail', async () => {
    expect(pdfText((await attached({ 'chat.jpg': await screenshot() })).pdf)).toMatch(/\(1\/6\)[^]*chat\.jpg \(6\/6\)/);
  });
});

test('pictureSize=original gives each picture one page of its own size', async () => {
  const pictures = { 'phone.jpg': await photo(72, 6), 'chat.jpg': await screenshot() };
  const { pdf } = await attached(pictures, { parameters: { pictureSize: 'original' } });
  expect(pdfPageSizes(pdf)).toEqual([A4, [1500, 2000], [300, 3750]]);
  expect(pdfPageTexts(pdf).slice(1).join('').trim()).toBe('');
});
