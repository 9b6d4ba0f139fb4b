// PDFs and scans to TIFF, PNG and text, and a HEIC photo to PDF.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { alternate, faster, program, type Row } from '../compare.ts';
import { convertOver, withWarmGateway } from '../gateway.ts';
import { heading, printLedger } from './ledger.ts';

const RUNS = 5;
const PAGES = 500;

function checkText(text: Buffer): void {
  const pages = text.toString().split('\f').slice(0, -1);
  if (pages.length === PAGES && pages.every((page, index) => page.startsWith(heading(index + 1)))) return;
  throw new Error('The text does not have all pages in their order.');
}

export async function run(folder: string): Promise<Row[]> {
  const [pdf, text] = [join(folder, 'ledger.pdf'), join(folder, 'ledger.txt')];
  await printLedger(pdf, PAGES, '-sDEVICE=pdfwrite');
  const upload = { name: 'ledger.pdf', content: await readFile(pdf) };
  const [ours, theirs] = await withWarmGateway({}, (gateway) =>
    alternate(
      RUNS,
      { run: () => convertOver(gateway, [upload], { template: 'x2text' }), check: checkText },
      { run: () => program('pdftotext', pdf, text), check: async () => checkText(await readFile(text)) },
    ),
  );
  return [faster(`${PAGES} pages to text`, '`pdftotext`', ours, theirs, 1)];
}
