import { fork, type ChildProcess } from 'node:child_process';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import sharp from 'sharp';
import { alternate, program, timeOnce, type Contender, type Row } from '../compare.ts';
import { convertOver, withGateway, type Gateway, type Upload } from '../gateway.ts';
import { sized } from '../size.ts';
import { printLedger } from './ledger.ts';

const RUNS = 5;
const JOBS = sized(4, 2);
// Rendering and coding pages keeps one thread busy, and this much of it dwarfs the gateway's part of a job.
// Typesetting would not: a quarter of its cost is the gateway's, which a lone converter leaves to the idle core.
const [TEMPLATE, PAGES] = ['x2tiff', sized(10, 1)];
const LEAST_SHARE = 0.9;
// About half a second on one core.
const COUNT = sized(1e7, 10);
const COUNTING = `BEGIN { for (i = 0; i < ${COUNT}; i++) sum += i % 7; print i }`;

type Check = (tiffs: Buffer[]) => Promise<void>;

/** The first result must have text on its last page, and every other must equal it. */
function sameTiffs(): Check {
  let known: Buffer | undefined;
  return async (tiffs) => {
    const first = known ?? tiffs[0];
    if (!known && !(await sharp(first, { page: PAGES - 1 }).stats()).entropy) throw new Error('A page is blank.');
    known = first;
    if (tiffs.filter((tiff) => first?.equals(tiff)).length !== JOBS) throw new Error('The TIFFs are not all alike.');
  };
}

function converters(gateway: Gateway, upload: Upload, check: Check): Contender<Buffer[]> {
  const convert = (): Promise<Buffer> => convertOver(gateway, [upload], { template: TEMPLATE });
  return { run: () => Promise.all(Array.from({ length: JOBS }, convert)), check };
}

function askOnce(child: ChildProcess): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const died = (): void => reject(new Error('A bare process ended before its work.'));
    child.once('exit', died).once('message', (tiff: Buffer) => {
      child.off('exit', died);
      resolve(tiff);
    });
    child.send('convert', (error) => error && reject(error));
  });
}

function bare(children: ChildProcess[], check: Check): Contender<Buffer[]> {
  const share = async (child: ChildProcess): Promise<Buffer[]> => {
    const tiffs: Buffer[] = [];
    while (tiffs.length < JOBS / children.length) tiffs.push(await askOnce(child));
    return tiffs;
  };
  return { run: async () => (await Promise.all(children.map(share))).flat(), check };
}

function counting(run: (count: () => Promise<string>) => Promise<string[]>): Contender<string[]> {
  return {
    run: () => run(() => program('awk', COUNTING)),
    check(counts): void {
      if (counts.some((count) => Number(count) !== COUNT)) throw new Error('A bare process did not count to its end.');
    },
  };
}

async function compare(single: Gateway, double: Gateway, children: ChildProcess[], upload: Upload): Promise<Row> {
  const check = sameTiffs();
  const converting = [
    converters(single, upload, check),
    converters(double, upload, check),
    bare(children.slice(0, 1), check),
    bare(children, check),
  ] as const;
  // V8 compiles on the second core, and each of a pair needs two rounds for that. `alternate` adds the other.
  for (const pair of sized([converting[1], converting[3]], [])) await timeOnce(pair);
  const [one, two, bareOne, bareTwo, inTurn, atOnce] = await alternate(
    RUNS,
    ...converting,
    // What the machine itself allows, so that it shows if the conversion scales badly on both sides.
    counting(async (count) => [await count(), await count()]),
    counting((count) => Promise.all([count(), count()])),
  );
  const [ours, theirs] = [one / two, bareOne / bareTwo];
  return {
    work: '2 converters against 1, CPU-bound jobs',
    against: `two bare processes against one (\`awk\` gains ${(inTurn / atOnce).toFixed(2)}x)`,
    ours: `${ours.toFixed(2)}x`,
    theirs: `${theirs.toFixed(2)}x`,
    figure: `${((100 * ours) / theirs).toFixed(0)}% of its gain`,
    target: `at least ${100 * LEAST_SHARE}%`,
    met: ours / theirs >= LEAST_SHARE,
  };
}

/** What a second converter gains, as a share of what a second bare process gains on the same conversions. */
export async function secondConverter(): Promise<Row> {
  const folder = await mkdtemp(join(tmpdir(), 'docgate-bench-'));
  const path = join(folder, 'ledger.pdf');
  const start = (): ChildProcess =>
    fork(new URL('bare-converter.js', import.meta.url), [path, TEMPLATE], { serialization: 'advanced' });
  const children = [start(), start()];
  try {
    await printLedger(path, PAGES, '-sDEVICE=pdfwrite');
    const upload = { name: 'ledger.pdf', content: await readFile(path) };
    return await withGateway({ DOCGATE_WORKERS: '1' }, (single) =>
      withGateway({ DOCGATE_WORKERS: '2' }, (double) => compare(single, double, children, upload)),
    );
  } finally {
    for (const child of children) child.kill();
    await rm(folder, { recursive: true, force: true });
  }
}
