import { readFileSync } from 'node:fs';
import { degrees, PDFDocument } from 'pdf-lib';
import sharp from 'sharp';
import { textPdf } from '../support/documents.ts';
import { pdfPageTexts, runOnPdf } from '../support/pdf.ts';
import { converted, folderWith } from './harness.ts';

const LINES = [
  'The harbour master counted seven boats',
  'before the morning fog had lifted, and',
  'wrote their names into the yellow book',
  'that his father kept behind the counter.',
];

const templatesDir = folderWith({
  'read.yaml': `{ name: Read, description: OCR, extends: x2pdf, steps: [{ step: ocr, with: { hocr: true, text: true } }] }`,
  'turn.yaml': `{ name: Turn, description: OCR, extends: x2pdf, steps: [{ step: ocr, with: { upright: true } }] }`,
});

async function letter() {
  const document = await PDFDocument.create();
  document.addPage([288, 144]).drawText(LINES.join('\n'), { x: 20, y: 110, size: 13, lineHeight: 22 });
  return Buffer.from(await document.save());
}

function scanOf(pdf: Buffer, resolution = ['-r', '200']) {
  return runOnPdf(pdf, 'pdftoppm', (path) => ['-png', '-gray', ...resolution, path]);
}

/** The left, the right and the middle height of a word, as poppler displays it. */
function placeOf(pdf: Buffer | string, word: string, page = 1) {
  const boxes = runOnPdf(pdf, 'pdftotext', (path) => ['-bbox', '-cropbox', `-f`, `${page}`, path, '-']).toString();
  const found = new RegExp(`xMin="(\\S+)" yMin="(\\S+)" xMax="(\\S+)" yMax="(\\S+)">${word}<`).exec(boxes)!;
  const [left, top, right, bottom] = found.slice(1).map(Number);
  return [left!, right!, (top! + bottom!) / 2];
}

function expectAligned(original: Buffer, result: string, page = 1) {
  for (const word of ['harbour', 'book']) {
    const [wanted, found] = [placeOf(original, word), placeOf(result, word, page)];
    expect(Math.max(...found.map((value, at) => Math.abs(value - wanted[at]!)))).toBeLessThan(3);
  }
}

test('words lie over their picture on rotated, cropped and unevenly resolved pages; text is left alone', async () => {
  const original = await letter();
  const document = await PDFDocument.load(await textPdf('Born digital'));
  const turned = document.addPage([400, 400]);
  const onItsSide = await sharp(scanOf(original)).rotate(-90).png().toBuffer();
  turned.drawImage(await document.embedPng(onItsSide), { x: 30, y: 50, width: 144, height: 288 });
  turned.setCropBox(30, 50, 144, 288);
  turned.setRotation(degrees(90));
  const fax = await document.embedPng(scanOf(original, ['-rx', '204', '-ry', '98']));
  document.addPage([288, 144]).drawImage(fax, { width: 288, height: 144 });
  const input = Buffer.from(await document.save());

  const { pdf, results } = await converted({ 'scan.pdf': input }, { template: 'read', templatesDir });
  expectAligned(original, pdf, 2);
  expectAligned(original, pdf, 3);
  const texts = pdfPageTexts(pdf);
  expect([texts[0]!.trim(), texts[1]]).toEqual(['Born digital', expect.stringContaining(LINES[0]!)]);
  const look = (source: Buffer | string) => runOnPdf(source, 'pdftoppm', (path) => ['-gray', '-r', '50', path]);
  expect(look(pdf).equals(look(input))).toBe(true);

  expect(results.map(({ name }) => name)).toEqual(['scan.pdf', 'scan.hocr', 'scan.txt']);
  const [hocr, text] = results.slice(1).map(({ path }) => readFileSync(path, 'utf8'));
  expect(hocr!.match(/ppageno \d/g)).toEqual(['ppageno 1', 'ppageno 2']);
  expect(text).toMatch(/^Born digital\n\fThe harbour/);
});

test('a scan on its side is turned upright on request', async () => {
  const original = await letter();
  const scan = await sharp(scanOf(original)).rotate(90).withMetadata({ density: 200 }).png().toBuffer();
  const { pdf } = await converted({ 'scan.png': scan }, { template: 'turn', templatesDir });
  expectAligned(original, pdf);
});

test.each([
  ['xx_yy', /apt-get install tesseract-ocr-xx-yy/],
  ['../eng', /language/],
])('the language %s is refused', async (language, message) => {
  const options = { template: 'x2text', parameters: { ocr: true, language } };
  await expect(converted({ 'scan.png': scanOf(await letter()) }, options)).rejects.toThrow(message);
});
