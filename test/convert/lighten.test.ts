import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import sharp from 'sharp';
import { bilevelTiff, mail, picture, QUARTERS } from '../support/documents.ts';
import { base64Entity, entity, message, multipart } from '../support/mime.ts';
import { pdfPageCount, pdfQuarterColours, pdfText, runOnPdf } from '../support/pdf.ts';
import { converted } from './harness.ts';

/** A5 at 200 dpi, drawn in millimetres, on paper that is not quite white and has dust on it. */
function scan(drawing: string): Promise<Buffer> {
  const dust = Array.from(
    { length: 30 },
    (_, at) => `<circle cx="${(at * 41) % 148}" cy="${(at * 67) % 210}" r=".3"/>`,
  );
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="1165" height="1654" viewBox="0 0 148 210">
    <rect width="148" height="210" fill="#f0eee8"/>${dust.join('')}${drawing}</svg>`;
  return sharp(Buffer.from(svg)).withMetadata({ density: 200 }).jpeg().toBuffer();
}

const holes = (style: string) => [65, 145].map((y) => `<circle cx="12" cy="${y}" r="3" ${style}/>`).join('');
const stroke = (style: string) => `<path d="M90 180c4-9 6 6 9-2s3 5 9 0" fill="none" ${style}/>`;
const WRITTEN = stroke('stroke="black" stroke-width=".4"');
const DROP = { parameters: { dropBlankPages: true } };

test('blank backs go, and a page with the least thing on it stays', async () => {
  const pages = {
    dust: '',
    holes: `${holes('')}<rect width="2" height="210" fill="#333"/>`,
    rings: holes('fill="none" stroke="#555" stroke-width=".3"'),
    through: '<rect x="30" y="30" width="80" height="3" fill="#e4e2dc"/>',
    signature: holes('') + WRITTEN,
    pencil: stroke('stroke="#aaa" stroke-width=".25"'),
    faded: stroke('stroke="black" stroke-width=".3" stroke-dasharray=".4 .8"'),
    yellow: stroke('stroke="yellow" stroke-width="2"'),
    letter: '<circle cx="135" cy="195" r="3" fill="none" stroke="black" stroke-width=".3"/>',
    digit: '<rect x="74" y="198" width=".3" height="2.2"/>',
  };
  const files: Record<string, Buffer> = {};
  for (const [name, drawing] of Object.entries(pages)) files[`${name}.jpg`] = await scan(drawing);
  const { contents, warnings, pdf } = await converted(files, DROP);
  const dropped = ['dust.jpg', 'holes.jpg', 'rings.jpg', 'through.jpg'];
  expect(contents.filter(({ status }) => status === 'skipped').map(({ name }) => name)).toEqual(dropped);
  expect(warnings).toMatchObject(dropped.map((part) => ({ code: 'BLANK_PAGES_DROPPED', part })));
  expect(pdfPageCount(pdf)).toBe(6);
});

test("the dropped pages of a PDF are named, and a mail's directory counts without them", async () => {
  const [front, back] = [await scan(WRITTEN), await scan('')];
  const duplex = readFileSync((await converted({ '1.jpg': front, '2.jpg': back, '3.jpg': front, '4.jpg': back })).pdf);
  const { pdf, warnings } = await converted(
    { 'a.eml': mail({ attachments: { 'scan.pdf': duplex, 'b.txt': 'Beta' } }) },
    DROP,
  );
  expect(warnings).toMatchObject([{ part: 'a.eml/scan.pdf', message: expect.stringMatching(/: 2, ?4\.$/) }]);
  expect(pdfText(pdf)).toMatch(/b\.txt.* 4\n/);
  expect(pdfPageCount((await converted({ 'only.jpg': back }, DROP)).pdf)).toBe(1);
});

/** Width, height and the two resolutions of each picture, as poppler finds them. */
function picturesIn(pdf: string): number[][] {
  const rows = runOnPdf(pdf, 'pdfimages', (path) => ['-list', path])
    .toString()
    .trim()
    .split('\n')
    .slice(2);
  return rows.map((row) => row.trim().split(/\s+/)).map((cells) => [3, 4, 12, 13].map((at) => Number(cells[at])));
}

/** Twelve megapixels that compress as badly as a phone's do. */
function photo(seed: string): Promise<Buffer> {
  const noise = createHash('shake256', { outputLength: 1500 * 1125 * 3 })
    .update(seed)
    .digest();
  return sharp(noise, { raw: { width: 1500, height: 1125, channels: 3 } })
    .resize(4032, 3024)
    .jpeg({ quality: 80 })
    .toBuffer();
}

test('with maxDpi=150, eight phone photos fit into 4 MB', async () => {
  const content = await photo('roof');
  const attachments = Object.fromEntries(Array.from({ length: 8 }, (_, at) => [`${at}.jpg`, content]));
  const { pdf } = await converted({ 'a.eml': mail({ attachments }) }, { parameters: { maxDpi: 150 } });
  expect(8 * content.length).toBeGreaterThan(30e6);
  expect(statSync(pdf).size).toBeLessThan(4e6);
  expect(picturesIn(pdf).map(([, , dpi]) => dpi)).toEqual(Array(8).fill(150));
});

test("maxDpi reaches into PDFs and a mail's body, and leaves faxes and coarse pictures alone", async () => {
  const fine = picture(2400, 1200).withMetadata({ density: 600 });
  const inPdf = readFileSync((await converted({ 'a.png': await fine.clone().png().toBuffer() })).pdf);
  const body = entity('Content-Type: text/html', '<img src="cid:p" width="192">');
  const inline = base64Entity('image/jpeg\r\nContent-ID: <p>', await fine.clone().jpeg().toBuffer());
  const files = {
    'a.pdf': inPdf,
    'b.eml': message(multipart('related', body, inline)),
    'c.tif': bilevelTiff([{ width: 800, height: 800, dpi: [400, 400] }]),
    'd.jpg': await picture().jpeg().toBuffer(),
  };
  const { pdf } = await converted(files, { parameters: { maxDpi: 100 } });
  expect(picturesIn(pdf).map(([, , dpi]) => dpi)).toEqual([100, 100, 400, 96]);
  expect(pdfQuarterColours(pdf)).toEqual(QUARTERS);
  const untouched = await converted({ 'a.pdf': inPdf }, { parameters: { maxDpi: 600 } });
  expect(readFileSync(untouched.pdf).equals(inPdf)).toBe(true);
});
