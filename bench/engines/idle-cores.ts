// What one job gains from idle cores. The converter runs in this process, since only there can its share be set.
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import sharp from 'sharp';
import { alternate, faster, type Contender, type Row } from '../compare.ts';
import { Attachments, Dice, type Item } from '../post/attachments.ts';
import { checkMail } from '../post/mails.ts';
import { chapters, htmlBody, htmlMail, logo, photo } from './inputs.ts';
import { warmUp } from './peers.ts';

const RUNS = 9;

interface Converter {
  cores: number;
  convert(conversion: object): Promise<{ results: [{ path: string }] }>;
  close(): Promise<void>;
}

function built<Exports>(name: string): Promise<Exports> {
  // Relative to bench/dist/engines, where this file runs.
  return import(`../../../dist/${name}.js`) as Promise<Exports>;
}

/** Three Office files, two PDFs, two photos, two scans, a screenshot, a web page and a text. */
async function twelveAttachments(folder: string): Promise<Item[]> {
  const make = await Attachments.create(folder, new Dice(12));
  const screenshot = await sharp(await photo(800))
    .ensureAlpha()
    .png()
    .toBuffer();
  const page = htmlBody(`data:image/png;base64,${(await logo()).toString('base64')}`);
  const notes = chapters(3).flat().join('\n\n');
  return [
    await make.letter(),
    await make.pdf(),
    make.photo(),
    make.scan(),
    await make.workbook(),
    { name: 'page.html', content: Buffer.from(page), phrases: ['Your order'], pictures: 1 },
    { name: 'screen.png', content: screenshot, phrases: [], pictures: 1 },
    { name: 'notes.txt', content: Buffer.from(notes), phrases: ['Chapter 3'], pictures: 0 },
    await make.pdf(),
    make.photo(),
    make.scan(),
    await make.letter(),
  ];
}

async function mailWith(attachments: Item[]): Promise<Item> {
  const files = attachments.map(({ name, content }, index): [string, Buffer] => [`${index + 1}-${name}`, content]);
  return {
    name: 'twelve.eml',
    content: htmlMail(await logo(), Object.fromEntries(files)),
    phrases: ['Order 4711', 'Kind regards', ...attachments.flatMap(({ phrases }) => phrases)],
    // The first is the logo in the body.
    pictures: attachments.reduce((sum, { pictures }) => sum + pictures, 1),
  };
}

export async function idleCoresRow(folder: string): Promise<Row> {
  const { Converter } = await built<{ Converter: new () => Converter }>('convert/converter');
  const templates = await built<{ loadTemplate(id: string): Promise<object> }>('convert/templates/templates');
  const settings = await built<{ readSettings(env: object): object }>('settings');
  const mail = await mailWith(await twelveAttachments(folder));
  const input = { name: mail.name, path: join(folder, mail.name) };
  await writeFile(input.path, mail.content);
  const template = await templates.loadTemplate('x2pdf');
  const job = { template, parameters: {}, inputs: [input], limits: settings.readSettings({}) };
  const converter = new Converter();
  const on = (cores: number): Contender<string> => ({
    run: async (): Promise<string> => {
      converter.cores = cores;
      const { results } = await converter.convert({ ...job, workDir: await mkdtemp(join(folder, 'job-')) });
      return results[0].path;
    },
    check: (pdf) => checkMail(pdf, mail).then(() => rm(pdf)),
  });
  try {
    const [onAll, onOne] = [on(converter.cores), on(1)];
    await warmUp(onAll);
    const [ours, theirs] = await alternate(RUNS, onAll, onOne);
    return faster('Mail with twelve mixed attachments, on all cores', 'one part after another', ours, theirs, 1.5);
  } finally {
    await converter.close();
  }
}
