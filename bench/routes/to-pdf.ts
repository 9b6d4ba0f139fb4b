// Each kind of input, to PDF.
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import sharp from 'sharp';
import { checkPdf, pageTexts, program } from '../compare.ts';
import { chapters, docx, htmlMail, logo, photo, prose, slides, workbook, zip } from '../engines/inputs.ts';
import { heading, printLedger } from '../files/ledger.ts';
import type { Upload } from '../gateway.ts';
import type { Route } from './route.ts';

export async function file(name: string, content: string | Buffer | Promise<Buffer>): Promise<Upload[]> {
  return [{ name, content: Buffer.from(await content) }];
}

/** Makes a file of that many pages, with these options of Ghostscript. */
export function ledger(name: string, ...options: string[]): Route['make'] {
  return async (pages, folder) => {
    await printLedger(join(folder, name), pages, ...options);
    return file(name, readFile(join(folder, name)));
  };
}

function items(count: number): string[] {
  return Array.from({ length: count }, (_, index) => `Item ${index + 1} ${prose(8, index)}`);
}

function notes(count: number): Upload[] {
  return items(count).map((item, index) => ({ name: `${10_000 + index}.txt`, content: Buffer.from(item) }));
}

/** Makes an archive of notes with a program, which is given the archive's path and the notes' folder last. */
function packed(name: string, command: string, ...options: string[]): Route['make'] {
  return async (count, folder) => {
    for (const note of notes(count)) await writeFile(join(folder, note.name), note.content);
    await program(command, ...options, `${folder}-${name}`, folder);
    return file(name, readFile(`${folder}-${name}`));
  };
}

/** Checks that the text numbers its way up to the size: "Item 1", "Item 2" and so on. */
function counts(word: string): Route['check'] {
  return async (pdf, size) => {
    const found = new Set((await pageTexts(pdf)).join(' ').match(new RegExp(`${word} \\d+`, 'g')));
    if (found.size !== size) throw new Error(`The result has ${found.size} of ${size} times "${word}".`);
  };
}

/** A photo of that many tenths of a megapixel. */
function photoOf(tenths: number): Promise<Buffer> {
  return photo(Math.round(Math.sqrt((tenths * 1e5 * 4) / 3)));
}

async function heic(tenths: number, folder: string): Promise<Upload[]> {
  const [source, target] = [join(folder, 'photo.jpg'), join(folder, 'photo.heic')];
  await writeFile(source, await photoOf(tenths));
  await program('heif-enc', '-p', 'preset=ultrafast', '-o', target, source);
  return file('photo.heic', readFile(target));
}

async function checkPicture(pdf: Buffer): Promise<void> {
  await checkPdf(pdf, 1);
  if (!/\/Subtype\s*\/Image/.test(pdf.toString('latin1'))) throw new Error('The result lacks the picture.');
}

async function mailWithNotes(count: number): Promise<Upload[]> {
  const attachments = Object.fromEntries(notes(count).map(({ name, content }) => [name, content]));
  return file('notes.eml', htmlMail(await logo(), attachments));
}

function table(rows: number): string {
  return `<!doctype html><table><tr><td>${items(rows).join('</td></tr><tr><td>')}</td></tr></table>`;
}

function xml(elements: number): string {
  return `<?xml version="1.0"?><list><item>${items(elements).join('</item><item>')}</item></list>`;
}

async function severalPdfs(count: number, folder: string): Promise<Upload[]> {
  const [pdf] = await ledger('part.pdf', '-sDEVICE=pdfwrite')(20, folder);
  return Array<Upload>(count).fill(pdf!);
}

const hasItems = counts('Item');
const TENTHS = 'tenths of a megapixel';

export const TO_PDF: Route[] = [
  { name: 'Text', unit: 'lines', size: 1000, make: (n) => file('a.txt', items(n).join('\n')), check: hasItems },
  {
    name: 'CSV',
    unit: 'rows',
    size: 500,
    make: (n) =>
      file(
        'a.csv',
        items(n)
          .map((item) => `${item},3\n`)
          .join(''),
      ),
    check: hasItems,
  },
  { name: 'JSON', unit: 'values', size: 1000, make: (n) => file('a.json', JSON.stringify(items(n))), check: hasItems },
  { name: 'XML', unit: 'elements', size: 1000, make: (n) => file('a.xml', xml(n)), check: hasItems },
  {
    name: 'Markdown',
    unit: 'paragraphs',
    size: 100,
    make: (n) => file('a.md', items(n).join('\n\n')),
    check: hasItems,
  },
  { name: 'HTML', unit: 'rows', size: 100, make: (n) => file('a.html', table(n)), check: hasItems },
  {
    name: 'DOCX',
    unit: 'pages',
    size: 5,
    usualSize: 3,
    make: (n) => file('a.docx', docx(chapters(n))),
    check: counts('Chapter'),
  },
  { name: 'XLSX', unit: 'rows', size: 200, usualSize: 2000, make: (n) => file('a.xlsx', workbook(n)), check: hasItems },
  { name: 'Presentation', unit: 'slides', size: 5, make: (n) => file('a.fodp', slides(n)), check: counts('Slide') },
  {
    name: 'Mail',
    unit: 'attachments',
    size: 20,
    make: mailWithNotes,
    // The body has a table of five items.
    check: (pdf, size) => hasItems(pdf, Math.max(size, 5)),
  },
  { name: 'ZIP', unit: 'entries', size: 20, make: (n) => file('a.zip', zip(notes(n))), check: hasItems },
  { name: '7z', unit: 'entries', size: 20, make: packed('a.7z', '7z', 'a'), check: hasItems },
  { name: 'tar with gzip', unit: 'entries', size: 20, make: packed('a.tgz', 'tar', '-czf'), check: hasItems },
  {
    name: 'G4 TIFF',
    unit: 'pages',
    size: 10,
    usualSize: 100,
    make: ledger('scan.tif', '-sDEVICE=tiffg4', '-r300', '-dMaxStripSize=0'),
    check: checkPdf,
  },
  {
    name: 'LZW TIFF',
    unit: 'pages',
    size: 5,
    make: ledger('scan.tif', '-sDEVICE=tiffgray', '-sCompression=lzw', '-r75'),
    check: checkPdf,
  },
  { name: 'JPEG', unit: TENTHS, size: 12, usualSize: 120, make: (n) => file('a.jpg', photoOf(n)), check: checkPicture },
  {
    name: 'PNG',
    unit: TENTHS,
    size: 3,
    make: async (n) =>
      file(
        'a.png',
        sharp(await photoOf(n))
          .png()
          .toBuffer(),
      ),
    check: checkPicture,
  },
  { name: 'HEIC', unit: TENTHS, size: 2, usualSize: 20, make: heic, check: checkPicture },
  {
    name: 'PostScript',
    unit: 'pages',
    size: 5,
    isNew: true,
    make: ledger('a.ps', '-sDEVICE=ps2write'),
    check: counts('sheet'),
  },
  {
    name: 'Merging',
    unit: 'PDFs of 20 pages',
    size: 5,
    usualSize: 50,
    make: severalPdfs,
    check: (pdf, size) => checkPdf(pdf, 20 * size, heading(20)),
  },
];
