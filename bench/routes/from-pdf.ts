// Each kind of result other than a plain PDF.
import { Uint8ArrayReader, Uint8ArrayWriter, ZipReader } from '@zip.js/zip.js';
import sharp from 'sharp';
import { checkPdf } from '../compare.ts';
import { heading } from '../files/ledger.ts';
import type { Route } from './route.ts';
import { ledger } from './to-pdf.ts';

const pdf = ledger('ledger.pdf', '-sDEVICE=pdfwrite');
const scan = ledger('scan.tif', '-sDEVICE=tiffg4', '-r300', '-dMaxStripSize=0');
// Only the foot of each page, since whole pages take seconds each to recognise.
const slips = ledger('slips.tif', '-sDEVICE=tiffg4', '-r200', '-g1300x400', '-dFIXEDMEDIA');

async function checkInk(picture: Buffer, page: number): Promise<void> {
  const pixels = await sharp(picture, { page }).toColourspace('b-w').raw().toBuffer();
  if (!pixels.includes(255) || !pixels.some((value) => value < 128)) throw new Error('The last page is blank.');
}

async function checkTiff(tiff: Buffer, size: number): Promise<void> {
  const { pages } = await sharp(tiff).metadata();
  if (pages !== size) throw new Error(`The TIFF has ${pages} pages, not ${size}.`);
  await checkInk(tiff, size - 1);
}

async function lastEntry(zip: Buffer, size: number): Promise<Buffer> {
  const entries = await new ZipReader(new Uint8ArrayReader(new Uint8Array(zip))).getEntries();
  const last = entries.at(-1);
  if (entries.length !== size || last?.directory !== false) throw new Error(`The ZIP does not have ${size} files.`);
  return Buffer.from(await last.getData(new Uint8ArrayWriter()));
}

function checkText(text: Buffer, size: number): void {
  const pages = text.toString().split('\f').slice(0, -1);
  if (pages.length === size && pages.every((page, index) => page.includes(heading(index + 1)))) return;
  throw new Error('The text does not have all pages in their order.');
}

async function checkPdfA(result: Buffer, size: number, phrase: string): Promise<void> {
  await checkPdf(result, size, phrase);
  if (!result.includes('pdfaid')) throw new Error('The result is no PDF/A.');
}

const unit = 'pages';

/** Their memory is not to grow with the pages. */
export const RENDERINGS: Route[] = [
  { name: 'PDF to TIFF', unit, size: 3, template: 'x2tiff', make: pdf, check: checkTiff },
  { name: 'G4 TIFF to TIFF', unit, size: 3, template: 'x2tiff', make: scan, check: checkTiff },
  {
    name: 'PDF to PNG',
    unit,
    size: 3,
    template: 'x2png',
    make: pdf,
    check: async (zip, size) => checkInk(await lastEntry(zip, size), 0),
  },
  { name: 'PDF to text', unit, size: 20, template: 'x2text', make: pdf, check: checkText },
];

export const FROM_PDF: Route[] = [
  ...RENDERINGS,
  {
    name: 'PDF to PDF/A',
    unit,
    size: 20,
    template: 'x2pdfa',
    make: pdf,
    check: (result, size) => checkPdfA(result, size, heading(size)),
  },
  {
    name: 'Splitting',
    unit,
    size: 10,
    template: 'split',
    make: pdf,
    check: async (zip, size) => checkPdf(await lastEntry(zip, size), 1, heading(size)),
  },
  {
    name: 'OCR',
    unit: 'slips',
    size: 1,
    usualSize: 4,
    template: 'ocr2pdfa',
    make: slips,
    check: (result, size) => checkPdfA(result, size, 'left the depot'),
  },
];
