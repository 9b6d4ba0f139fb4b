import { readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import sharp, { type Sharp } from 'sharp';
import { alternate, checkPdf, faster, program, type Row } from '../compare.ts';
import { withWarmGateway, type Gateway } from '../gateway.ts';
import { sized } from '../size.ts';
import { printLedger } from './ledger.ts';
import { checkPhoto, img2pdf, writePhoto } from './photo.ts';

const RUNS = 5;
const PAGES = sized(100, 2);
const TIMES_FASTER = 2.5;
const MOST_GROWTH = 1.02;

function pixels(picture: Sharp): Promise<Buffer> {
  return picture.toColourspace('b-w').raw().toBuffer();
}

/** Counts the pages, and compares the last one pixel by pixel. */
async function checkScan(pdf: string, lastPage: Buffer): Promise<void> {
  await checkPdf(pdf, PAGES);
  await program('pdfimages', '-png', '-f', `${PAGES}`, pdf, pdf);
  const shown = await pixels(sharp(await readFile(`${pdf}-000.png`)));
  if (!shown.equals(lastPage)) throw new Error(`The last page of ${pdf} differs from the scan.`);
}

// A gateway that has been running has compiled its hot code, which takes about this many calls.
const WARM_UP_CALLS = sized(10, 0);

async function measure(
  gateway: Gateway,
  work: string,
  path: string,
  check: (pdf: string) => Promise<void>,
): Promise<Row[]> {
  const result = `${path}.pdf`;
  // From file to file in a program of its own, as the peer. Gathering megabytes in this process takes longer than
  // converting them.
  const run = (): Promise<string> =>
    program('curl', '-fsS', '--noproxy', '*', '-F', `file=@${path}`, '-o', result, `${gateway.url}/v1/convert`);
  for (let call = 0; call < WARM_UP_CALLS; call++) await run();
  const [ours, theirs] = await alternate(RUNS, { run, check: () => check(result) }, img2pdf(path, check));
  const [{ size: before }, { size: after }] = [await stat(path), await stat(result)];
  const megabytes = (bytes: number): string => `${(bytes / 1e6).toFixed(2)} MB`;
  return [
    faster(work, '`img2pdf`', ours, theirs, TIMES_FASTER),
    {
      work: `${work}, size`,
      against: 'the input',
      ours: megabytes(after),
      theirs: megabytes(before),
      figure: `${(after / before).toFixed(3)}x its size`,
      target: `at most ${MOST_GROWTH}x`,
      met: after / before <= MOST_GROWTH,
    },
  ];
}

export async function run(folder: string): Promise<Row[]> {
  const [scan, jpeg] = [join(folder, 'scan.tif'), join(folder, 'photo.jpg')];
  // One strip a page, as scanners write it. With more, img2pdf would code each page anew and be far slower.
  const [photo] = await Promise.all([
    writePhoto(jpeg),
    printLedger(scan, PAGES, '-sDEVICE=tiffg4', '-r300', '-dMaxStripSize=0'),
  ]);
  const lastPage = await pixels(sharp(scan, { page: PAGES - 1 }));
  return withWarmGateway({}, async (gateway) => [
    ...(await measure(gateway, '100-page G4 TIFF', scan, (pdf) => checkScan(pdf, lastPage))),
    ...(await measure(gateway, '12-megapixel JPEG', jpeg, (pdf) => checkPhoto(pdf, photo))),
  ]);
}
