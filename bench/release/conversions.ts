// The conversions that release 0.1.0 can do too.
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { program, type Contender, type Row } from '../compare.ts';
import { chapters, docx, htmlMail, logo, photo } from '../engines/inputs.ts';
import { checkPhoto, writePhoto } from '../files/photo.ts';
import { convertOver, withWarmGateway, type Gateway } from '../gateway.ts';
import { heading } from '../files/ledger.ts';
import type { Item } from '../post/attachments.ts';
import { checkMail } from '../post/mails.ts';
import { FROM_PDF } from '../routes/from-pdf.ts';
import { converting, sampleOf } from '../routes/route.ts';
import { ledger, TO_PDF } from '../routes/to-pdf.ts';
import { kinds, work } from '../service/soak.ts';
import { race, withBoth, type Both } from './builds.ts';

const ROUTES = [...TO_PDF, ...FROM_PDF].filter(({ isNew }) => !isNew);
const MIXED_JOBS = 50;

async function mails(folder: string): Promise<Record<string, Item>> {
  const [name, picture, body] = ['order.eml', await logo(), ['Order 4711', 'Your order', 'Kind regards']];
  const [terms] = await ledger('terms.pdf', '-sDEVICE=pdfwrite')(2, folder);
  const attachments = {
    'report.docx': await docx(chapters(3)),
    'terms.pdf': terms!.content,
    'photo.jpg': await photo(),
  };
  const phrases = [...body, ...chapters(3).flat(), heading(2)];
  return {
    'HTML mail with an inline picture': { name, content: htmlMail(picture), phrases: body, pictures: 1 },
    'Mail with a DOCX, a PDF and a photo': { name, content: htmlMail(picture, attachments), phrases, pictures: 2 },
  };
}

function mailing(gateway: Gateway, mail: Item, pdf: string): Contender<Buffer> {
  return {
    run: () => convertOver(gateway, [mail]),
    check: (result) => writeFile(pdf, result).then(() => checkMail(pdf, mail)),
  };
}

async function mixedJobs(gateway: Gateway): Promise<Contender<() => Promise<void>>> {
  const mix = await kinds(gateway);
  return { run: () => work(gateway, mix, MIXED_JOBS), check: (checkResults) => checkResults() };
}

async function gatewayRows(gateways: Both<Gateway>, folder: string): Promise<Row[]> {
  // First, since it starts the engines of every converter.
  const rows = [await race(`${MIXED_JOBS} of the mixed jobs, 8 clients`, gateways, mixedJobs)];
  for (const [title, mail] of Object.entries(await mails(folder))) {
    rows.push(await race(title, gateways, (gateway) => mailing(gateway, mail, join(folder, 'mail.pdf'))));
  }
  for (const route of ROUTES) {
    const sample = await sampleOf(route, route.usualSize ?? route.size, folder);
    const title = `${route.name}, ${sample.size} ${route.unit}`;
    rows.push(await race(title, gateways, (gateway) => converting(gateway, sample)));
  }
  return rows;
}

export function conversionRows(commands: Both<string>, folder: string): Promise<Row[]> {
  return withBoth<Gateway, Row[]>(
    commands,
    (cli, use) => withWarmGateway({}, use, cli),
    (gateways) => gatewayRows(gateways, folder),
  );
}

export async function commandRows(commands: Both<string>, folder: string): Promise<Row[]> {
  const [jpeg, result] = [join(folder, 'photo.jpg'), join(folder, 'photo.pdf')];
  const content = await writePhoto(jpeg);
  const row = await race('`docgate convert` of one JPEG', commands, (cli): Contender => ({
    run: () => program(process.execPath, cli, 'convert', jpeg, '-o', result),
    check: () => checkPhoto(result, content),
  }));
  return [row];
}
