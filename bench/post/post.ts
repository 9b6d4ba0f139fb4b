// A day's post, through docgate and through a script of the usual tools, on the same cores.
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { faster, median, percentile, type Row } from '../compare.ts';
import { convertOver, withWarmGateway, type Gateway } from '../gateway.ts';
import { together } from '../service/client.ts';
import { sized } from '../size.ts';
import type { Item } from './attachments.ts';
import { checkMail, daysPost, type Post } from './mails.ts';
import { withScript, type ConvertMail } from './script.ts';

const CORES = sized(availableParallelism(), 1);
// A mail is always waiting for each core, so that none idles.
const SENDERS = 2 * CORES;
// The two sides take turns, so that a slow minute of the machine meets both.
const MAILS_A_TURN = 25;
// Each core's engines are to have met each kind of file.
const WARM_UPS = sized(3, 0);
const TIMES_FASTER = 3;
const AGAINST = 'a script of warm LibreOffice, Chromium, `img2pdf`, `qpdf`';

interface Turn {
  ms: number;
  waits: number[];
}

function throughGateway(gateway: Gateway): ConvertMail {
  return async (mail, folder) => {
    const pdf = join(folder, 'docgate.pdf');
    await writeFile(pdf, await convertOver(gateway, [mail], { 'param.proof': 'warn' }));
    return pdf;
  };
}

/** Converts the mails, and checks every result once the clock has stopped. */
async function takeTurn(convert: ConvertMail, mails: Item[], parent: string): Promise<Turn> {
  const folder = await mkdtemp(join(parent, 'turn-'));
  const unsent = [...mails];
  const results: { pdf: string; mail: Item; wait: number }[] = [];
  const start = performance.now();
  await together(SENDERS, async () => {
    for (let mail = unsent.shift(); mail; mail = unsent.shift()) {
      const sent = performance.now();
      const pdf = await convert(mail, await mkdtemp(join(folder, 'mail-')));
      results.push({ pdf, mail, wait: performance.now() - sent });
    }
  });
  const ms = performance.now() - start;
  await Promise.all(results.map(({ pdf, mail }) => checkMail(pdf, mail)));
  await rm(folder, { recursive: true });
  return { ms, waits: results.map(({ wait }) => wait) };
}

function total(turns: Turn[]): Turn {
  return { ms: turns.reduce((sum, { ms }) => sum + ms, 0), waits: turns.flatMap(({ waits }) => waits) };
}

function rows(ours: Turn, theirs: Turn): Row[] {
  const work = `A day's post of ${ours.waits.length} mails`;
  const rate = ({ ms, waits }: Turn): string => `${((60_000 * waits.length) / ms).toFixed(0)}/min`;
  const waitRow = (name: string, of: (waits: number[]) => number): Row => ({
    ...faster(`${work}, ${name} wait of ${SENDERS} senders`, 'the same script', of(ours.waits), of(theirs.waits), 1),
    target: '',
  });
  return [
    { ...faster(work, AGAINST, ours.ms, theirs.ms, TIMES_FASTER), ours: rate(ours), theirs: rate(theirs) },
    waitRow('median', median),
    waitRow('95th-percentile', (waits) => percentile(waits, 95)),
  ];
}

async function compare(docgate: ConvertMail, script: ConvertMail, post: Post, folder: string): Promise<Row[]> {
  const warmUps = Array.from({ length: WARM_UPS }, () => post.samples).flat();
  for (const convert of [docgate, script]) await takeTurn(convert, warmUps, folder);
  const [ours, theirs]: [Turn[], Turn[]] = [[], []];
  for (let first = 0; first < post.mails.length; first += MAILS_A_TURN) {
    const mails = post.mails.slice(first, first + MAILS_A_TURN);
    ours.push(await takeTurn(docgate, mails, folder));
    theirs.push(await takeTurn(script, mails, folder));
  }
  return rows(total(ours), total(theirs));
}

export async function run(folder: string): Promise<Row[]> {
  const post = await daysPost(folder);
  return withScript(folder, CORES, (script) =>
    withWarmGateway({}, (gateway) => compare(throughGateway(gateway), script, post, folder)),
  );
}
