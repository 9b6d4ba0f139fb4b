import { readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { faster, pageTexts, program, timeOnce, type Contender, type Row } from '../compare.ts';
import { convertOver, withGateway, type Gateway } from '../gateway.ts';
import { chapters, docx } from './inputs.ts';
import { coldOffice } from './peers.ts';

const PAGES = 8;
const KNOWN = chapters(PAGES).map((page) => page.join(' ').split(' '));
const WORDS = KNOWN.flat().length;

/** A PDF of each page as a grey JPEG at 300 dpi, and one of the first page alone. */
async function scan(folder: string): Promise<{ all: string; first: string }> {
  const at = (name: string): string => join(folder, name);
  await writeFile(at('text.docx'), await docx(chapters(PAGES)));
  await coldOffice(at('text.docx'));
  await program('pdftoppm', '-r', '300', '-gray', '-jpeg', at('text.pdf'), at('page'));
  await program('img2pdf', ...KNOWN.map((_, index) => at(`page-${index + 1}.jpg`)), '-o', at('all.pdf'));
  await program('qpdf', '--empty', '--pages', at('all.pdf'), '1', '--', at('first.pdf'));
  return { all: at('all.pdf'), first: at('first.pdf') };
}

/** How many of the known words a PDF/A has on their own pages. Each word that was read counts once. */
async function wordsRight(pdf: string): Promise<number> {
  if (!(await program('pdfinfo', '-meta', pdf)).includes('pdfaid')) throw new Error(`${pdf} is no PDF/A.`);
  const pages = await pageTexts(pdf);
  if (pages.length !== PAGES) throw new Error(`${pdf} has ${pages.length} pages, not ${PAGES}.`);
  return pages.flatMap((text, index) => {
    const read = text.split(/\s+/);
    return (KNOWN[index] ?? []).filter((word) => read.includes(word) && read.splice(read.indexOf(word), 1));
  }).length;
}

async function compare(gateway: Gateway, folder: string): Promise<Row[]> {
  const { all, first } = await scan(folder);
  const output = join(folder, 'result.pdf');
  const docgate = async (input: string): Promise<void> => {
    const file = { name: 'scan.pdf', content: await readFile(input) };
    await writeFile(output, await convertOver(gateway, [file], { template: 'ocr2pdfa' }));
  };
  const ocrmypdf = (input: string): Promise<string> => program('ocrmypdf', '--output-type', 'pdfa-2', input, output);

  // A run takes many seconds and varies little, so one page warms up and one run counts.
  const measure = async (recognise: (input: string) => Promise<unknown>): Promise<{ ms: number; words: number }> => {
    await recognise(first);
    await rm(output);
    let words = 0;
    const contender: Contender = {
      run: () => recognise(all),
      check: async () => void (words = await wordsRight(output)),
    };
    return { ms: await timeOnce(contender), words };
  };
  const [ours, theirs] = [await measure(docgate), await measure(ocrmypdf)];
  const work = `OCR of ${PAGES} pages to PDF/A`;
  return [
    faster(work, '`ocrmypdf`', ours.ms, theirs.ms, 1.2),
    {
      work: `${work}, words right`,
      against: '`ocrmypdf`',
      ours: `${ours.words}`,
      theirs: `${theirs.words}`,
      figure: `${((100 * ours.words) / WORDS).toFixed(1)}% of ${WORDS}`,
      target: 'no fewer',
      met: ours.words >= theirs.words,
    },
  ];
}

export function run(folder: string): Promise<Row[]> {
  return withGateway({ DOCGATE_CONVERT_WAIT: '10m' }, (gateway) => compare(gateway, folder));
}
