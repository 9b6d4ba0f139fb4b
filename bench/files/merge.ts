import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { alternate, faster, pageTexts, program, type Row } from '../compare.ts';
import { convertOver, withGateway } from '../gateway.ts';
import { sized } from '../size.ts';
import { heading, printLedger } from './ledger.ts';
import { secondConverter } from './second-converter.ts';

const RUNS = 7;
const [FILES, PAGES] = sized([50, 20], [2, 2]);

async function checkOrder(pdf: Buffer): Promise<void> {
  const texts = await pageTexts(pdf);
  if (texts.length !== FILES * PAGES || !texts.every((text, index) => text.startsWith(heading(index + 1)))) {
    throw new Error('The merged PDF does not have all pages in their order.');
  }
}

/** Reading 1,000 pages takes several times as long as merging them, so the same bytes are read only once. */
function checkOnce(): (pdf: Buffer) => Promise<void> {
  let checked: Buffer | undefined;
  return async (pdf) => {
    if (!checked?.equals(pdf)) await checkOrder(pdf);
    checked = pdf;
  };
}

export async function run(folder: string): Promise<Row[]> {
  const [ledger, merged] = [join(folder, 'ledger.pdf'), join(folder, 'merged.pdf')];
  await printLedger(ledger, FILES * PAGES, '-sDEVICE=pdfwrite');
  await program('qpdf', `--split-pages=${PAGES}`, ledger, join(folder, 'part.pdf'));
  const names = (await readdir(folder)).filter((name) => name.startsWith('part-')).sort();
  const paths = names.map((name) => join(folder, name));
  const uploads = await Promise.all(names.map(async (name) => ({ name, content: await readFile(join(folder, name)) })));
  const checkTheirs = checkOnce();
  const [ours, theirs] = await withGateway({}, (gateway) =>
    alternate(
      RUNS,
      { run: () => convertOver(gateway, uploads), check: checkOnce() },
      {
        run: () => program('qpdf', '--static-id', '--empty', '--pages', ...paths, '--', merged),
        check: async () => checkTheirs(await readFile(merged)),
      },
    ),
  );
  return [faster('Merging 50 PDFs of 20 pages', '`qpdf --empty --pages`', ours, theirs, 1), await secondConverter()];
}
