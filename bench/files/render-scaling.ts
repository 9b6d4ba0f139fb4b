// What a second core gains in one rendering, and how its memory depends on the pages.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import sharp from 'sharp';
import { alternate, faster, timeOnce, type Contender, type Row } from '../compare.ts';
import { sized } from '../size.ts';
import { printLedger } from './ledger.ts';

const RUNS = 5;
const PAGES = sized(100, 2);
const MOST_GROWTH = 1.25;

export interface Rendered {
  path: string;
  /** Of the process so far, in bytes. */
  peakMemory: number;
}

/** Lends `work` a converter in a process of its own, which renders the PDF to TIFF on that many cores. */
async function withRendering<T>(
  { pdf, pages, cores }: { pdf: string; pages: number; cores: number },
  work: (rendering: Contender<Rendered>) => Promise<T>,
): Promise<T> {
  const child = fork(new URL('render-process.js', import.meta.url), [pdf, `${cores}`]);
  const ended = new AbortController();
  child.once('exit', () => ended.abort());
  try {
    return await work({
      async run(): Promise<Rendered> {
        child.send('render');
        return (await once(child, 'message', { signal: ended.signal }))[0] as Rendered;
      },
      async check({ path }): Promise<void> {
        const isWhole = (await sharp(path).metadata()).pages === pages;
        const hasText = isWhole && (await sharp(path, { page: pages - 1 }).stats()).entropy > 0;
        if (!hasText) throw new Error(`${path} lacks pages, or its last is blank.`);
      },
    });
  } finally {
    child.kill();
  }
}

function secondCore(pdf: string): Promise<Row> {
  return withRendering({ pdf, pages: PAGES, cores: 1 }, (onOne) =>
    withRendering({ pdf, pages: PAGES, cores: 2 }, async (onTwo) => {
      await timeOnce(onTwo);
      const [two, one] = await alternate(RUNS, onTwo, onOne);
      return faster(`${PAGES} pages to TIFF, one job on two cores`, 'on one core', two, one, 1.5);
    }),
  );
}

function peakMemory(pdf: string, pages: number): Promise<number> {
  return withRendering({ pdf, pages, cores: 2 }, async (rendering) => {
    const rendered = await rendering.run();
    await rendering.check(rendered);
    return rendered.peakMemory;
  });
}

export async function scaling(folder: string): Promise<Row[]> {
  const [short, long] = [join(folder, 'pages.pdf'), join(folder, 'more-pages.pdf')];
  await printLedger(short, PAGES, '-sDEVICE=pdfwrite');
  await printLedger(long, 10 * PAGES, '-sDEVICE=pdfwrite');
  const [before, after] = [await peakMemory(short, PAGES), await peakMemory(long, 10 * PAGES)];
  const memory = {
    work: `Memory for ${10 * PAGES} pages to TIFF`,
    against: `for ${PAGES} pages`,
    ours: `${(after / 1e6).toFixed(0)} MB`,
    theirs: `${(before / 1e6).toFixed(0)} MB`,
    figure: `${(after / before).toFixed(2)}x`,
    target: `at most ${MOST_GROWTH}x`,
    met: after / before <= MOST_GROWTH,
  };
  return [await secondCore(short), memory];
}
