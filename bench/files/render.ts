// PDFs and scans to TIFF, PNG and text, and a HEIC photo to PDF.
import { mkdir, readdir, readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import sharp from 'sharp';
import { alternate, checkPdf, faster, program, type Contender, type Row } from '../compare.ts';
import { withWarmGateway, type Gateway } from '../gateway.ts';
import { sized } from '../size.ts';
import { entry, heading, LINES, printLedger } from './ledger.ts';
import { writePhoto } from './photo.ts';
import { scaling } from './render-scaling.ts';
import { checkAlike, checkSamePixels } from './same-pictures.ts';

const RUNS = 5;
const PAGES = sized(30, 2);
const TEXT_PAGES = sized(500, 2);
// V8 compiles PDFium's hot code, and a second thread starts, within this many calls.
const WARM_UP_CALLS = sized(3, 0);
const MOST_PNG_SIZE = 1.2;

/** From file to file in a program of its own, as the peers. */
async function converting(
  { url }: Gateway,
  template: string,
  [input, output]: [string, string],
  check: () => Promise<void>,
): Promise<Contender> {
  const form = ['-F', `template=${template}`, '-F', `file=@${input}`];
  const run = (): Promise<string> =>
    program('curl', '-fsS', '--noproxy', '*', ...form, '-o', output, `${url}/v1/convert`);
  for (let call = 0; call < WARM_UP_CALLS; call++) await run();
  return { run, check };
}

async function textPagesToTiff(gateway: Gateway, pdf: string): Promise<Row> {
  const [result, peer, model] = [`${pdf}.tif`, `${pdf}.gs.tif`, `${pdf}.model.tif`];
  const print = (path: string): Promise<string> => program('gs', '-q', '-sDEVICE=tiffg4', '-r300', '-o', path, pdf);
  await print(model);
  const check = async (tiff: string): Promise<void> => {
    const { pages } = await sharp(tiff).metadata();
    if (pages !== PAGES) throw new Error(`${tiff} has ${pages} pages, not ${PAGES}.`);
    const last = { page: PAGES - 1 };
    await checkAlike(sharp(tiff, last), sharp(model, last), sharp(model));
  };
  const [ours, theirs] = await alternate(
    RUNS,
    await converting(gateway, 'x2tiff', [pdf, result], () => check(result)),
    {
      run: () => print(peer),
      check: () => check(peer),
    },
  );
  return faster(`${PAGES} text pages to a G4 TIFF at 300 dpi`, '`gs -sDEVICE=tiffg4`', ours, theirs, 1);
}

async function scansToTiff(gateway: Gateway, folder: string): Promise<Row[]> {
  const [scan, strips, pdf] = [join(folder, 'scan.tif'), join(folder, 'strips.tif'), join(folder, 'scan.pdf')];
  const [result, peer] = [join(folder, 'ours.tif'), join(folder, 'tiffcp.tif')];
  await printLedger(scan, PAGES, '-sDEVICE=tiffg4', '-r300', '-dMaxStripSize=0');
  await program('tiffcp', '-r', '64', scan, strips);
  await program('tiff2pdf', '-o', pdf, scan);
  const check = (tiff: string) => (): Promise<void> => checkSamePixels(tiff, scan);
  const [fromTiff, fromStrips, fromPdf, theirs] = await alternate(
    RUNS,
    await converting(gateway, 'x2tiff', [scan, result], check(result)),
    await converting(gateway, 'x2tiff', [strips, result], check(result)),
    await converting(gateway, 'x2tiff', [pdf, result], check(result)),
    { run: () => program('tiffcp', '-c', 'g4', scan, peer), check: check(peer) },
  );
  return Object.entries({ TIFF: fromTiff, 'TIFF in strips': fromStrips, PDF: fromPdf }).map(([kind, ours]) =>
    faster(`${PAGES}-page G4 scan, as ${kind}, to TIFF`, '`tiffcp -c g4`', ours, theirs, 2),
  );
}

async function pagesToText(gateway: Gateway, folder: string): Promise<Row> {
  const [pdf, result, peer] = [join(folder, 'long.pdf'), join(folder, 'ours.txt'), join(folder, 'poppler.txt')];
  await printLedger(pdf, TEXT_PAGES, '-sDEVICE=pdfwrite');
  const check = async (path: string): Promise<void> => {
    const pages = (await readFile(path, 'utf8')).split('\f').slice(0, -1);
    const isWhole = (page: string, index: number): boolean =>
      page.startsWith(heading(index + 1)) && page.includes(entry((index + 1) * LINES - 1));
    if (pages.length !== TEXT_PAGES || !pages.every(isWhole)) throw new Error(`${path} lacks text, or its order.`);
  };
  const [ours, theirs] = await alternate(
    RUNS,
    await converting(gateway, 'x2text', [pdf, result], () => check(result)),
    {
      run: () => program('pdftotext', pdf, peer),
      check: () => check(peer),
    },
  );
  return faster(`${TEXT_PAGES} pages to text`, '`pdftotext`', ours, theirs, 1);
}

async function pagesToPng(gateway: Gateway, pdf: string, folder: string): Promise<Row[]> {
  const [zip, result, peer] = [join(folder, 'pages.zip'), join(folder, 'ours'), join(folder, 'gs')];
  await mkdir(peer);
  const print = (): Promise<string> =>
    program('gs', '-q', '-sDEVICE=png16m', '-r150', '-o', join(peer, '%03d.png'), pdf);
  await print();
  const filesIn = async (path: string): Promise<string[]> =>
    (await readdir(path))
      .filter((name) => name.endsWith('.png'))
      .sort()
      .map((name) => join(path, name));
  const models = await Promise.all((await filesIn(peer)).map((path) => readFile(path)));
  const check = async (path: string): Promise<void> => {
    const files = await filesIn(path);
    if (files.length !== PAGES) throw new Error(`${path} has ${files.length} pictures, not ${PAGES}.`);
    await checkAlike(sharp(files.at(-1)), sharp(models.at(-1)), sharp(models[0]));
  };
  const [ours, theirs] = await alternate(
    RUNS,
    await converting(gateway, 'x2png', [pdf, zip], async () => {
      await program('7z', 'e', '-y', `-o${result}`, zip);
      await check(result);
    }),
    { run: print, check: () => check(peer) },
  );
  const sizes = await Promise.all((await filesIn(result)).map(async (path) => (await stat(path)).size));
  const ourBytes = sizes.reduce((sum, size) => sum + size, 0);
  const theirBytes = Buffer.concat(models).length;
  const [work, against] = [`${PAGES} pages to PNG at 150 dpi`, '`gs -sDEVICE=png16m`'];
  const size = {
    work: `${work}, size`,
    against,
    ours: `${(ourBytes / 1e6).toFixed(2)} MB`,
    theirs: `${(theirBytes / 1e6).toFixed(2)} MB`,
    figure: `${(ourBytes / theirBytes).toFixed(2)}x its size`,
    target: `at most ${MOST_PNG_SIZE}x`,
    met: ourBytes / theirBytes <= MOST_PNG_SIZE,
  };
  return [faster(work, against, ours, theirs, 2), size];
}

async function heicToPdf(gateway: Gateway, folder: string): Promise<Row> {
  const [jpeg, heic, decoded] = [join(folder, 'photo.jpg'), join(folder, 'photo.heic'), join(folder, 'decoded.jpg')];
  const [result, peer] = [join(folder, 'ours.pdf'), join(folder, 'img2pdf.pdf')];
  const photo = await writePhoto(jpeg);
  await program('heif-enc', '-q', '50', '-p', 'preset=ultrafast', '-o', heic, jpeg);
  const check = async (pdf: string): Promise<void> => {
    await checkPdf(pdf, 1);
    await program('pdfimages', '-j', pdf, pdf);
    await checkAlike(sharp(await readFile(`${pdf}-000.jpg`)), sharp(photo), sharp(photo).flop());
  };
  const [ours, theirs] = await alternate(
    RUNS,
    await converting(gateway, 'x2pdf', [heic, result], () => check(result)),
    {
      async run(): Promise<void> {
        await program('heif-convert', heic, decoded);
        await program('img2pdf', decoded, '-o', peer);
      },
      check: () => check(peer),
    },
  );
  return faster('12-megapixel HEIC', '`heif-convert`, then `img2pdf`', ours, theirs, 1.3);
}

export async function run(folder: string): Promise<Row[]> {
  // The results are written to the same paths again and again.
  sharp.cache(false);
  const pdf = join(folder, 'ledger.pdf');
  await printLedger(pdf, PAGES, '-sDEVICE=pdfwrite');
  const rows = await withWarmGateway({}, async (gateway) => [
    await textPagesToTiff(gateway, pdf),
    ...(await scansToTiff(gateway, folder)),
    await pagesToText(gateway, folder),
    ...(await pagesToPng(gateway, pdf, folder)),
    await heicToPdf(gateway, folder),
  ]);
  return [...rows, ...(await scaling(folder))];
}
