import { createCipheriv } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import sharp from 'sharp';
import { ZipFile } from 'yazl';
import type { Upload } from '../gateway.ts';

const WORDS = `the parcel invoice arrived on Tuesday with seven boxes and a letter from our warehouse customer asked for
  delivery before winter because payment was late contract number remains valid until further notice please confirm
  amount by return while accounts office checks every receipt against its order`.split(/\s+/);
const SCHEMAS = 'http://schemas.openxmlformats.org';

/** Words in an order that looks random, and is the same for the same seed. */
export function prose(count: number, seed: number): string {
  let state = seed + 1;
  return Array.from({ length: count }, () => WORDS[(state = (state * 48_271) % 2_147_483_647) % WORDS.length]).join(
    ' ',
  );
}

/** A heading and five paragraphs for each page. */
export function chapters(pages: number): string[][] {
  return Array.from({ length: pages }, (_, page) => [
    `Chapter ${page + 1}`,
    ...[1, 2, 3, 4, 5].map((paragraph) => prose(50, 10 * page + paragraph)),
  ]);
}

export function docx(pages: string[][]): Promise<Buffer> {
  const paragraphs = pages.flatMap((page) =>
    page.map((text, index) => {
      const [layout, look] =
        index === 0 ? ['<w:pageBreakBefore/>', '<w:b/><w:sz w:val="32"/>'] : ['', '<w:sz w:val="22"/>'];
      return `<w:p><w:pPr>${layout}<w:spacing w:after="200"/></w:pPr><w:r><w:rPr>${look}</w:rPr><w:t>${text}</w:t></w:r></w:p>`;
    }),
  );
  const files = {
    '[Content_Types].xml': `<Types xmlns="${SCHEMAS}/package/2006/content-types">
      <Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
      <Override PartName="/word/document.xml"
        ContentType="application/vnd.openxmlformats-officedocument.wordprocessingml.document.main+xml"/></Types>`,
    '_rels/.rels': `<Relationships xmlns="${SCHEMAS}/package/2006/relationships"><Relationship Id="rId1"
      Type="${SCHEMAS}/officeDocument/2006/relationships/officeDocument" Target="word/document.xml"/></Relationships>`,
    'word/document.xml': `<w:document xmlns:w="${SCHEMAS}/wordprocessingml/2006/main"><w:body>${paragraphs.join('')}
      <w:sectPr><w:pgSz w:w="11906" w:h="16838"/></w:sectPr></w:body></w:document>`,
  };
  return zipOfXml(files);
}

/** One sheet, whose rows have a label, a word, a count and an amount. */
export function workbook(rowCount: number): Promise<Buffer> {
  const label = (text: string): string => `<c t="inlineStr"><is><t>${text}</t></is></c>`;
  const rows = Array.from({ length: rowCount }, (_, index) => {
    const numbers = [index % 97, ((index * 7919) % 100_000) / 100].map((value) => `<c><v>${value}</v></c>`);
    return `<row>${label(`Item ${index + 1}`)}${label(prose(1, index))}${numbers.join('')}</row>`;
  });
  const [main, related] = [`${SCHEMAS}/spreadsheetml/2006/main`, `${SCHEMAS}/officeDocument/2006/relationships`];
  const type = 'application/vnd.openxmlformats-officedocument.spreadsheetml';
  const link = (kind: string, target: string): string =>
    `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">
      <Relationship Id="rId1" Type="${related}/${kind}" Target="${target}"/></Relationships>`;
  return zipOfXml({
    '[Content_Types].xml': `<Types xmlns="${SCHEMAS}/package/2006/content-types">
      <Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
      <Override PartName="/xl/workbook.xml" ContentType="${type}.sheet.main+xml"/>
      <Override PartName="/xl/sheet.xml" ContentType="${type}.worksheet+xml"/></Types>`,
    '_rels/.rels': link('officeDocument', 'xl/workbook.xml'),
    'xl/_rels/workbook.xml.rels': link('worksheet', 'sheet.xml'),
    'xl/workbook.xml': `<workbook xmlns="${main}" xmlns:r="${related}">
      <sheets><sheet name="Ledger" sheetId="1" r:id="rId1"/></sheets></workbook>`,
    'xl/sheet.xml': `<worksheet xmlns="${main}"><cols><col min="1" max="4" width="18" customWidth="1"/></cols>
      <sheetData>${rows.join('')}</sheetData></worksheet>`,
  });
}

/** A presentation in flat OpenDocument, with a title and a sentence on each slide. */
export function slides(count: number): string {
  const box = (top: number, text: string): string =>
    `<draw:frame svg:x="2cm" svg:y="${top}cm" svg:width="16cm" svg:height="3cm">
      <draw:text-box><text:p>${text}</text:p></draw:text-box></draw:frame>`;
  const pages = Array.from(
    { length: count },
    (_, index) => `<draw:page>${box(2, `Slide ${index + 1}`)}${box(6, prose(20, index))}</draw:page>`,
  );
  const oasis = 'urn:oasis:names:tc:opendocument:xmlns';
  return `<?xml version="1.0"?><office:document xmlns:office="${oasis}:office:1.0" xmlns:draw="${oasis}:drawing:1.0"
    xmlns:text="${oasis}:text:1.0" xmlns:svg="${oasis}:svg-compatible:1.0" office:version="1.2"
    office:mimetype="application/vnd.oasis.opendocument.presentation">
    <office:body><office:presentation>${pages.join('')}</office:presentation></office:body></office:document>`;
}

export function zip(files: Upload[]): Promise<Buffer> {
  const archive = new ZipFile();
  for (const { name, content } of files) archive.addBuffer(content, name, { mtime: new Date('2025-03-03') });
  archive.end();
  return buffer(archive.outputStream);
}

function zipOfXml(files: Record<string, string>): Promise<Buffer> {
  return zip(
    Object.entries(files).map(([name, xml]) => ({ name, content: Buffer.from(`<?xml version="1.0"?>${xml}`) })),
  );
}

export function logo(): Promise<Buffer> {
  const shapes = '<rect width="240" height="80" fill="#246"/><circle cx="40" cy="40" r="28" fill="#fc3"/>';
  return sharp(Buffer.from(`<svg width="240" height="80">${shapes}</svg>`))
    .removeAlpha()
    .png()
    .toBuffer();
}

/** Soft noise, which compresses as a photo does, and is the same each time. At 2000 pixels wide it has three megapixels. */
export function photo(width = 2000): Promise<Buffer> {
  const raw = { width: Math.round(width / 4), height: Math.round((3 * width) / 16), channels: 3 } as const;
  const zeros = Buffer.alloc(raw.width * raw.height * raw.channels);
  const noise = createCipheriv('aes-128-ctr', Buffer.alloc(16), Buffer.alloc(16)).update(zeros);
  return sharp(noise, { raw }).linear(0.5, 64).resize(width).jpeg().toBuffer();
}

/** One page with a picture, some paragraphs and a table. */
export function htmlBody(pictureAddress: string): string {
  const paragraphs = [1, 2, 3].map((seed) => `<p>${prose(50, seed)}</p>`);
  const rows = [1, 2, 3, 4, 5].map(
    (item) => `<tr><td>Item ${item}</td><td>${prose(4, item)}</td><td>${item}9.00</td></tr>`,
  );
  return `<!DOCTYPE html><html><body style="font: 10pt sans-serif"><img src="${pictureAddress}"><h1>Your order</h1>
    ${paragraphs.join('')}<table border="1" cellpadding="4">${rows.join('')}</table><p>Kind regards</p></body></html>`;
}

export function entity(head: string, content: Buffer): string {
  return `${head}\r\nContent-Transfer-Encoding: base64\r\n\r\n${content.toString('base64').replace(/.{76}/g, '$&\r\n')}`;
}

export function multipart(kind: string, entities: string[]): string {
  const parts = entities.map((part) => `--${kind}\r\n${part}\r\n`);
  return `Content-Type: multipart/${kind}; boundary=${kind}\r\n\r\n${parts.join('')}--${kind}--\r\n`;
}

/** `htmlBody` with the picture inline, and attachments by name. */
export function htmlMail(picture: Buffer, attachments: Record<string, Buffer> = {}): Buffer {
  const body = multipart('related', [
    entity('Content-Type: text/html; charset=utf-8', Buffer.from(htmlBody('cid:logo'))),
    entity('Content-Type: image/png; name="logo.png"\r\nContent-ID: <logo>', picture),
  ]);
  const attached = Object.entries(attachments).map(([name, content]) =>
    entity(`Content-Type: application/octet-stream\r\nContent-Disposition: attachment; filename="${name}"`, content),
  );
  const head =
    'From: shop@example.com\r\nTo: buyer@example.com\r\nSubject: Order 4711\r\nDate: 3 Mar 2025 10:00:00 +0000\r\n';
  return Buffer.from(`${head}MIME-Version: 1.0\r\n${multipart('mixed', [body, ...attached])}`);
}
