import { readFileSync } from 'node:fs';
import { degrees, PDFDocument, PDFName } from 'pdf-lib';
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

function look(pdf: Buffer | string) {
  return runOnPdf(pdf, 'pdftoppm', (path) => ['-gray', '-r', '50', path]);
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

  const { pdf, results, warnings } = await converted({ 'scan.pdf': input }, { template: 'read', templatesDir });
  expect(warnings).toEqual([]);
  expectAligned(original, pdf, 2);
  expectAligned(original, pdf, 3);
  const texts = pdfPageTexts(pdf);
  expect([texts[0]!.trim(), texts[1]]).toEqual(['Born digital', expect.stringContaining(LINES[0]!)]);
  expect(look(pdf).equals(look(input))).toBe(true);

  expect(results.map(({ name }) => name)).toEqual(['scan.pdf', 'scan.hocr', 'scan.txt']);
  const [hocr, text] = results.slice(1).map(({ path }) => readFileSync(path, 'utf8'));
  expect(hocr!.match(/ppageno \d/g)).toEqual(['ppageno 1', 'ppageno 2']);
  expect(text).toMatch(/^Born digital\n\fThe harbour/);
});

async function pdfOf(...pictures: Buffer[]) {
  const document = await PDFDocument.create();
  for (const picture of pictures) {
    const image = await document.embedPng(picture);
    const size = image.scale(72 / 200);
    document.addPage([size.width, size.height]).drawImage(image, size);
  }
  return document;
}

async function read(document: PDFDocument, template = 'read') {
  return converted({ 'scan.pdf': Buffer.from(await document.save()) }, { template, templatesDir });
}

function turnedBy(scan: Buffer, angle: number) {
  return sharp(scan).rotate(angle, { background: 'white' }).png().toBuffer();
}

function wordsOf(text: string) {
  return text.split(/\s+/).filter(Boolean).sort();
}

const WORDS = wordsOf(LINES.join(' '));

test('scans on their side or head are turned upright on request', async () => {
  const original = await letter();
  const scans = await Promise.all([90, 180, 270].map((angle) => turnedBy(scanOf(original), angle)));
  const { pdf } = await read(await pdfOf(...scans), 'turn');
  for (const page of [1, 2, 3]) expectAligned(original, pdf, page);
});

test.each([-14, 180, 263])('a scan at %d degrees is read where it lies, and looks as before', async (angle) => {
  const original = await letter();
  const document = await pdfOf(await turnedBy(scanOf(original), angle));
  const { pdf, results, warnings } = await read(document);
  expect([wordsOf(pdfPageTexts(pdf)[0]!), warnings]).toEqual([WORDS, []]);
  expect(look(pdf).equals(look(Buffer.from(await document.save())))).toBe(true);

  const { width, height } = document.getPage(0).getSize();
  const [sin, cos] = [Math.sin((angle * Math.PI) / 180), Math.cos((angle * Math.PI) / 180)];
  const middle = ([left, right, y]: number[]) => [(left! + right!) / 2, y!] as const;
  const hocr = readFileSync(results[1]!.path, 'utf8');
  const scale = Number(/bbox 0 0 (\d+)/.exec(hocr)![1]) / width;
  for (const word of ['harbour', 'book']) {
    const [x, y] = middle(placeOf(original, word));
    const wanted = [width / 2 + (x - 144) * cos - (y - 72) * sin, height / 2 + (x - 144) * sin + (y - 72) * cos];
    const box = new RegExp(`bbox (\\d+) (\\d+) (\\d+) (\\d+)[^>]*>${word}<`).exec(hocr)!;
    const [left, top, right, bottom] = box.slice(1).map((pixels) => Number(pixels) / scale);
    for (const found of [middle(placeOf(pdf, word)), middle([left!, right!, (top! + bottom!) / 2])]) {
      expect(Math.hypot(found[0] - wanted[0]!, found[1] - wanted[1]!)).toBeLessThan(4);
    }
  }
});

test('the shaded half of a photographed letter is read', async () => {
  const { data, info } = await sharp(scanOf(await letter()))
    .toColourspace('b-w')
    .raw()
    .toBuffer({ resolveWithObject: true });
  const shaded = data.map((value, at) => (30 + 0.8 * value) * Math.min(1, 0.3 + (at % info.width) / info.width));
  const { pdf, warnings } = await read(await pdfOf(await sharp(shaded, { raw: info }).png().toBuffer()));
  expect([wordsOf(pdfPageTexts(pdf)[0]!), warnings]).toEqual([WORDS, []]);
});

test('a stamped scan is read once, and its stamp is not doubled', async () => {
  const document = await pdfOf(scanOf(await letter()));
  document.getPage(0).drawText('Received Monday', { x: 20, y: 10, size: 13 });
  const { pdf } = await read(document);
  const again = await read(await PDFDocument.load(readFileSync(pdf)));
  for (const result of [pdf, again.pdf]) {
    expect(wordsOf(pdfPageTexts(result)[0]!)).toEqual([...WORDS, 'Received', 'Monday'].sort());
  }
});

function blots() {
  const circles = Array.from(
    { length: 300 },
    (_, at) => `<circle cx="${(at ** 2 * 37) % 797}" cy="${(at ** 3 * 11) % 397}" r="3"/>`,
  );
  const picture = `<svg width="800" height="400"><rect width="800" height="400" fill="white"/>${circles.join('')}</svg>`;
  return sharp(Buffer.from(picture)).png().toBuffer();
}

test('text under a scan, much text over one, and a title on a background are left alone', async () => {
  const scan = scanOf(await letter());
  const document = await pdfOf(scan, await blots());
  document.getPage(0).drawText(`${'word '.repeat(20)}\n`.repeat(5), { x: 5, y: 130, size: 4, lineHeight: 4 });
  document.getPage(1).drawText('Agenda', { x: 20, y: 60 });
  const covered = document.addPage([288, 144]);
  covered.drawText('harbour', { x: 46, y: 110, size: 13 });
  covered.drawImage(await document.embedPng(scan), { width: 288, height: 144 });
  const { pdf, warnings } = await read(document);
  expect(pdfPageTexts(pdf).map(wordsOf)).toEqual([Array(100).fill('word'), ['Agenda'], ['harbour']]);
  expect(warnings).toEqual([]);
});

test('the warning names the pages with ink but no words, and not the blank or the readable one', async () => {
  const blank = await sharp({ create: { width: 800, height: 400, channels: 3, background: 'white' } })
    .png()
    .toBuffer();
  const { warnings } = await read(await pdfOf(scanOf(await letter()), await blots(), blank));
  expect(warnings).toMatchObject([{ code: 'OCR_UNCERTAIN', message: expect.stringContaining('text: 2.') }]);
});

test('in a tagged file the hidden text is an artifact', async () => {
  const document = await pdfOf(scanOf(await letter()));
  const { catalog, context } = document;
  catalog.set(PDFName.of('StructTreeRoot'), context.register(context.obj({ Type: 'StructTreeRoot' })));
  const { pdf } = await read(document);
  const content = runOnPdf(pdf, 'qpdf', (path) => ['--qdf', path, '-']).toString('latin1');
  expect(content).toMatch(/\/Artifact BMC\s+q BT 3 Tr[^]*?ET Q\s+EMC/);
});

test.each([
  ['xx_yy', /apt-get install tesseract-ocr-xx-yy/],
  ['../eng', /language/],
])('the language %s is refused', async (language, message) => {
  const options = { template: 'x2text', parameters: { ocr: true, language } };
  await expect(converted({ 'scan.png': scanOf(await letter()) }, options)).rejects.toThrow(message);
});
