import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { alternate, checkPdf, pageTexts, program, within, type Contender, type Row } from '../compare.ts';
import { convertOver, withWarmGateway, type Gateway, type Upload } from '../gateway.ts';
import { sized } from '../size.ts';
import { chapters, docx, htmlMail, logo, workbook } from './inputs.ts';
import { warmUp } from './peers.ts';

const AGAINST = '`proof=off`';
const RUNS = 21;
const ROWS = sized(100_000, 10);
// Proofreading may take 15% of a job's time.
const MOST = Number((1 / 0.85).toFixed(2));
const ONE_CONVERSION = fileURLToPath(new URL('one-conversion.js', import.meta.url));

interface Measured {
  milliseconds: number;
  peakBytes: number;
}

async function compareJobs(
  gateway: Gateway,
  work: string,
  upload: Upload,
  pages: number,
  phrase: string,
): Promise<Row> {
  const job = (proof: string): Contender<Buffer> => ({
    run: () => convertOver(gateway, [upload], { 'param.proof': proof }),
    check: (pdf) => checkPdf(pdf, pages, phrase),
  });
  const [on, off] = [job('warn'), job('off')];
  await warmUp(on, off);
  return within(work, AGAINST, ...(await alternate(RUNS, on, off)), MOST);
}

/** Each conversion has a process of its own, since a peak of memory cannot be reset. */
async function compareWorkbook(folder: string): Promise<Row[]> {
  const [input, output] = [join(folder, 'ledger.xlsx'), join(folder, 'ledger.pdf')];
  await writeFile(input, await workbook(ROWS));
  const measure = async (proof: string): Promise<Measured> => {
    const measured = JSON.parse(await program(process.execPath, ONE_CONVERSION, input, output, proof)) as Measured;
    if (!(await pageTexts(output)).at(-1)?.includes(`Item ${ROWS}`)) throw new Error('The last row is missing.');
    return measured;
  };
  const [on, off] = [await measure('warn'), await measure('off')];
  const work = `Workbook of ${ROWS.toLocaleString('en')} rows`;
  const size = (bytes: number): string => `${(bytes / 2 ** 20).toFixed(0)} MiB`;
  const memory = { ours: size(on.peakBytes), theirs: size(off.peakBytes), target: '', met: true };
  return [
    within(work, AGAINST, on.milliseconds, off.milliseconds, MOST),
    { work: `${work}, peak memory`, against: AGAINST, figure: `${size(on.peakBytes - off.peakBytes)} more`, ...memory },
  ];
}

export async function run(folder: string): Promise<Row[]> {
  const report = { name: 'report.docx', content: await docx(chapters(3)) };
  const mail = { name: 'order.eml', content: htmlMail(await logo()) };
  const jobs = await withWarmGateway({}, async (gateway) => [
    await compareJobs(gateway, '3-page DOCX', report, 3, 'Chapter 3'),
    await compareJobs(gateway, 'HTML mail', mail, 1, 'Kind regards'),
  ]);
  return [...jobs, ...(await compareWorkbook(folder))];
}
