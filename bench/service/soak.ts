import { setTimeout as sleep } from 'node:timers/promises';
import { checkPdf, type Row } from '../compare.ts';
import { chapters, docx, htmlMail, logo, prose } from '../engines/inputs.ts';
import { convertOver, withGateway, type Gateway, type Upload } from '../gateway.ts';
import { sized } from '../size.ts';
import { together } from './client.ts';
import { megabytes } from './limit.ts';
import { descendants, openFiles, ownBytes } from './processes.ts';
import { checkTiny, TINY } from './tiny.ts';

const JOBS = sized(5000, 12);
// By then every converter has started its engines and filled its caches.
const EARLY_JOBS = sized(JOBS / 5, 6);
const CLIENTS = 8;
// Lets the last jobs close their files and pages.
const SETTLE_MS = sized(1000, 0);

interface Kind extends Upload {
  /** How many of fifty jobs are of this kind. */
  count: number;
  check: (pdf: Buffer) => Promise<void>;
}

interface Gauge {
  name: string;
  of: (pid: number) => number;
  show: (total: number) => string;
  /** The growth that still counts as flat: collectors free memory in bursts, and Chromium keeps spare processes. */
  allowed: number;
}

const GAUGES: Gauge[] = [
  { name: 'Memory', of: ownBytes, show: megabytes, allowed: 1.15 },
  { name: 'Open files', of: openFiles, show: String, allowed: 1.1 },
  { name: 'Processes', of: () => 1, show: String, allowed: 1.1 },
];

export async function kinds(gateway: Gateway): Promise<Kind[]> {
  const [picture, words] = [await logo(), prose(8, 1)];
  const note = { name: 'note.txt', content: Buffer.from(words) };
  const checkNote = (pdf: Buffer): Promise<void> => checkPdf(pdf, 1, words);
  return [
    { ...TINY, count: 14, check: checkTiny },
    { name: 'logo.png', content: picture, count: 10, check: (pdf) => checkPdf(pdf, 1) },
    { ...note, count: 10, check: checkNote },
    { name: 'note.pdf', content: await convertOver(gateway, [note]), count: 14, check: checkNote },
    { name: 'order.eml', content: htmlMail(picture), count: 1, check: (pdf) => checkPdf(pdf, 1, 'Kind regards') },
    { name: 'book.docx', content: await docx(chapters(1)), count: 1, check: (pdf) => checkPdf(pdf, 1, 'Chapter 1') },
  ];
}

/** Every job has to succeed. Gives a function that reads the last result of each kind back. */
export async function work(gateway: Gateway, mix: Kind[], jobs: number): Promise<() => Promise<void>> {
  const round = mix.flatMap((kind) => Array<Kind>(sized(kind.count, 1)).fill(kind));
  const waiting = Array.from({ length: jobs / round.length }, () => round).flat();
  const results = new Map<Kind, Buffer>();
  await together(CLIENTS, async () => {
    for (let kind = waiting.pop(); kind; kind = waiting.pop()) results.set(kind, await convertOver(gateway, [kind]));
  });
  return async () => {
    for (const [{ check }, pdf] of results) await check(pdf);
  };
}

/** Each gauge's total over the gateway, its converters and their engines. */
async function readings(): Promise<number[]> {
  await sleep(SETTLE_MS);
  const pids = descendants(process.pid);
  return GAUGES.map(({ of }) => pids.reduce((sum, pid) => sum + of(pid), 0));
}

export function run(): Promise<Row[]> {
  return withGateway({}, async (gateway) => {
    const mix = await kinds(gateway);
    const checkEarly = await work(gateway, mix, EARLY_JOBS);
    await checkEarly();
    const early = await readings();
    const checkLate = await work(gateway, mix, JOBS - EARLY_JOBS);
    await checkLate();
    const late = await readings();
    return GAUGES.map(({ name, show, allowed }, index) => {
      const [before = NaN, after = NaN] = [early[index], late[index]];
      return {
        work: `${name} after ${JOBS.toLocaleString('en')} mixed jobs, engines included`,
        against: `after ${EARLY_JOBS.toLocaleString('en')}`,
        ours: show(after),
        theirs: show(before),
        figure: `${(after / before).toFixed(2)}x`,
        target: `at most ${allowed}x`,
        met: after / before <= allowed,
      };
    });
  });
}
