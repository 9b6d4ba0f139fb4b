import { readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { faster, pageTexts, program, timeOnce, type Contender, type Row } from '../compare.ts';
import { convertOver, withGateway, type Gateway } from '../gateway.ts';
import { IS_TINY, sized } from '../size.ts';
import { chapters, docx } from './inputs.ts';
import { hardScans } from './hard-scans.ts';
import { coldOffice } from './peers.ts';

const PAGES = sized(8, 1);
// Fewer words right than this on a clean scan is a wrong output, whatever the peer reads.
const LEAST_RIGHT = 0.9;
const TEXT = chapters(PAGES).map((page) => sized(page, page.slice(0, 2)));
const KNOWN = TEXT.map((page) => page.join(' ').split(' '));

/** A PDF of each page as a grey JPEG at 300 dpi, and one of the first page alone. */
async function scan(folder: string): Promise<{ all: string; first: string }> {
  const at = (name: string): string => join(folder, name);
  await writeFile(at('text.docx'), await docx(TEXT));
  await coldOffice(at('text.docx'));
  await program('pdftoppm', '-r', sized('300', '150'), '-gray', '-jpeg', at('text.pdf'), at('page'));
  await program('img2pdf', ...KNOWN.map((_, index) => at(`page-${index + 1}.jpg`)), '-o', at('all.pdf'));
  await program('qpdf', '--empty', '--pages', at('all.pdf'), '1', '--', at('first.pdf'));
  return { all: at('all.pdf'), first: at('first.pdf') };
}

/** How many of the known words a PDF/A has on their own pages. Each word that was read counts once. */
async function wordsRight(pdf: string, known: string[][]): Promise<number[]> {
  if (!(await program('pdfinfo', '-meta', pdf)).includes('pdfaid')) throw new Error(`${pdf} is no PDF/A.`);
  const pages = await pageTexts(pdf);
  if (pages.length !== known.length) throw new Error(`${pdf} has ${pages.length} pages, not ${known.length}.`);
  return pages.map((text, index) => {
    const read = text.split(/\s+/);
    return (known[index] ?? []).filter((word) => read.includes(word) && read.splice(read.indexOf(word), 1)).length;
  });
}

function sum(counts: number[]): number {
  return counts.reduce((total, count) => total + count, 0);
}

function wordsRow(work: string, against: string, ours: number[], theirs: number[], known: string[][]): Row {
  const words = known.flat().length;
  return {
    work: `${work}, words right`,
    against,
    ours: `${sum(ours)}`,
    theirs: `${sum(theirs)}`,
    figure: `${((100 * sum(ours)) / words).toFixed(1)}% of ${words}`,
    target: 'no fewer',
    met: sum(ours) >= sum(theirs),
  };
}

/** Page by page, since each has its language. */
async function compareHardPages(gateway: Gateway, folder: string): Promise<Row[]> {
  const output = join(folder, 'result.pdf');
  const rows: Row[] = [];
  for (const { path, language, flaw, words } of await hardScans(folder)) {
    const file = { name: 'scan.pdf', content: await readFile(path) };
    await writeFile(output, await convertOver(gateway, [file], { template: 'ocr2pdfa', 'param.language': language }));
    const ours = await wordsRight(output, [words]);
    // Without the last option it refuses a page with a stamp, and the option for that case cannot go with --deskew.
    const options = ['--deskew', '--rotate-pages', '--force-ocr'];
    await program('ocrmypdf', '--output-type', 'pdfa-2', '-l', language, ...options, path, output);
    const theirs = await wordsRight(output, [words]);
    rows.push(wordsRow(`OCR of ${flaw} (${language})`, '`ocrmypdf --deskew --rotate-pages`', ours, theirs, [words]));
  }
  return rows;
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
  const measure = async (recognise: (input: string) => Promise<unknown>): Promise<{ ms: number; words: number[] }> => {
    if (!IS_TINY) await recognise(first);
    await rm(output, { force: true });
    let words: number[] = [];
    const contender: Contender = {
      run: () => recognise(all),
      check: async () => void (words = await wordsRight(output, KNOWN)),
    };
    return { ms: await timeOnce(contender), words };
  };
  const [ours, theirs] = [await measure(docgate), await measure(ocrmypdf)];
  if (sum(ours.words) < LEAST_RIGHT * KNOWN.flat().length) throw new Error('Too few words were recognised.');
  const work = `OCR of ${PAGES} pages to PDF/A`;
  return [
    faster(work, '`ocrmypdf`', ours.ms, theirs.ms, 1.2),
    wordsRow(work, '`ocrmypdf`', ours.words, theirs.words, KNOWN),
  ];
}

export function run(folder: string): Promise<Row[]> {
  return withGateway({ DOCGATE_CONVERT_WAIT: '10m' }, async (gateway) => [
    ...(await compare(gateway, folder)),
    ...(await compareHardPages(gateway, folder)),
  ]);
}
