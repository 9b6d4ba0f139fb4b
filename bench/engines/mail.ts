import { readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { alternate, checkPdf, faster, program, within, type Contender, type Row } from '../compare.ts';
import { convertOver, withWarmGateway, type Gateway } from '../gateway.ts';
import { withBarePage } from './bare-page.ts';
import { idleCoresRow } from './idle-cores.ts';
import { chapters, docx, htmlBody, htmlMail, logo, photo } from './inputs.ts';
import { coldChromium, coldOffice, PYTHON, script, warmUp } from './peers.ts';

const [COLD_RUNS, WARM_RUNS] = [3, 21];
const BODY = ['Your order', 'Item 5', 'Kind regards'];
const COVER = ['Order 4711', 'shop@example.com'];
// Three digits of width leave out the icon that Chromium draws for a missing picture.
const LISTED_PICTURE = /^ *\d+ +\d+ image +\d{3}/gm;

/** Checks a PDF that is given as bytes, or else lies at `path`. */
function checking(path: string, pages: number, pictures: number, phrases: string[]): Contender['check'] {
  return async (output) => {
    if (Buffer.isBuffer(output)) await writeFile(path, output);
    await checkPdf(path, pages, ...phrases);
    const found = (await program('pdfimages', '-list', path)).match(LISTED_PICTURE)?.length ?? 0;
    if (found !== pictures) throw new Error(`The result has ${found} pictures, not ${pictures}.`);
    await rm(path);
  };
}

async function htmlRows(gateway: Gateway, folder: string): Promise<Row[]> {
  const [page, output] = [join(folder, 'page.html'), join(folder, 'result.pdf')];
  const picture = await logo();
  const html = htmlBody(`data:image/png;base64,${picture.toString('base64')}`);
  await writeFile(page, html);
  const mail = { name: 'order.eml', content: htmlMail(picture) };
  const docgate: Contender = {
    run: () => convertOver(gateway, [mail]),
    check: checking(output, 1, 1, [...COVER, ...BODY]),
  };
  const check = checking(output, 1, 1, BODY);
  const note = { name: 'note.txt', content: Buffer.from(COVER.join('\n')) };
  const [warm, bare, least] = await withBarePage(folder, async (print) => {
    const floor: Contender = { run: () => print(html), check };
    // What no mail can do without: a durable job that typesets some lines, and one print. Nothing is parsed or merged.
    const jobAndPrint: Contender<Buffer[]> = {
      run: async () => [await convertOver(gateway, [note]), await print(html)],
      check: async ([cover = Buffer.alloc(0), body]) => {
        await checkPdf(cover, 1, ...COVER);
        await check(body);
      },
    };
    await warmUp(docgate, floor, jobAndPrint);
    return alternate(WARM_RUNS, docgate, floor, jobAndPrint);
  });
  const [ours, cold] = await alternate(COLD_RUNS, docgate, { run: () => coldChromium(page, output), check });
  const work = 'HTML mail with an inline picture, cover included';
  const against = 'the body on a bare reused page';
  return [
    faster(work, 'cold `chromium-headless-shell` on the body', ours, cold, 6),
    within(work, against, warm, bare, 3),
    {
      ...within('HTML mail, the floor: a job of two lines of text, then the bare print', against, least, bare, 3),
      target: '',
    },
  ];
}

async function mixedRow(gateway: Gateway, folder: string): Promise<Row> {
  const at = (name: string): string => join(folder, name);
  await writeFile(at('terms.html'), '<h1>Terms of sale</h1><h1 style="break-before: page">Returns</h1>');
  await coldChromium(at('terms.html'), at('terms.pdf'));
  const content = htmlMail(await logo(), {
    'report.docx': await docx(chapters(3)),
    'terms.pdf': await readFile(at('terms.pdf')),
    'photo.jpg': await photo(),
  });
  await writeFile(at('order.eml'), content);
  const phrases = [...BODY, ...chapters(3).flat(), 'Terms of sale', 'Returns'];
  const docgate: Contender = {
    run: () => convertOver(gateway, [{ name: 'order.eml', content }]),
    check: checking(at('result.pdf'), 7, 2, [...COVER, ...phrases]),
  };
  const scripted = async (): Promise<void> => {
    await program(PYTHON, script('unpack_mail.py'), at('order.eml'));
    await coldChromium(at('body.html'), at('body.pdf'));
    await coldOffice(at('report.docx'));
    await program('img2pdf', at('photo.jpg'), '-o', at('photo.pdf'));
    const parts = ['body.pdf', 'report.pdf', 'terms.pdf', 'photo.pdf'].map(at);
    await program('qpdf', '--empty', '--pages', ...parts, '--', at('result.pdf'));
  };
  await warmUp(docgate);
  const [ours, theirs] = await alternate(COLD_RUNS, docgate, {
    run: scripted,
    check: checking(at('result.pdf'), 7, 2, phrases),
  });
  return faster(
    'Mail with a DOCX, a PDF and a photo',
    'a script of Chromium, `soffice`, `img2pdf`, `qpdf`',
    ours,
    theirs,
    8,
  );
}

export async function run(folder: string): Promise<Row[]> {
  const rows = await withWarmGateway({}, async (gateway) => [
    ...(await htmlRows(gateway, folder)),
    await mixedRow(gateway, folder),
  ]);
  return [...rows, await idleCoresRow(folder)];
}
