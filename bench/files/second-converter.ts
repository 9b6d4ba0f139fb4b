import { alternate, pageTexts, program, type Contender, type Row } from '../compare.ts';
import { convertOver, withGateway, type Gateway } from '../gateway.ts';
import { entry } from './ledger.ts';

// The first rounds go to V8's compiler, which takes the second core from a single converter too.
const RUNS = 7;
const JOBS = 6;
// Typesetting is all JavaScript on one thread, and this much of it dwarfs the gateway's part of a job.
const LINES = 4000;
const LEAST_SHARE = 0.9;
// About half a second on one core.
const COUNTING = 'BEGIN { for (i = 0; i < 1e7; i++) sum += i % 7; print i }';

function converters(gateway: Gateway): Contender<Buffer[]> {
  const content = Buffer.from(Array.from({ length: LINES }, (_, index) => entry(index)).join('\n'));
  const upload = { name: 'ledger.txt', content };
  return {
    run: () => Promise.all(Array.from({ length: JOBS }, () => convertOver(gateway, [upload]))),
    async check([first = Buffer.alloc(0), ...others]): Promise<void> {
      const entries = (await pageTexts(first)).join('').match(/Entry \d+:/g)?.length;
      if (entries !== LINES) throw new Error(`The ledger has ${entries} of its ${LINES} entries.`);
      if (!others.every((other) => other.equals(first))) throw new Error('The same text gave different PDFs.');
    },
  };
}

function bare(run: (count: () => Promise<string>) => Promise<string[]>): Contender<string[]> {
  return {
    run: () => run(() => program('awk', COUNTING)),
    check(counts): void {
      if (counts.some((count) => Number(count) !== 1e7)) throw new Error('A bare process did not count to its end.');
    },
  };
}

/** What a second converter gains, as a share of what a second process that only counts gains on this machine. */
export async function secondConverter(): Promise<Row> {
  const [one, two, inTurn, atOnce] = await withGateway({ DOCGATE_WORKERS: '1' }, (single) =>
    withGateway({ DOCGATE_WORKERS: '2' }, (double) =>
      alternate(
        RUNS,
        converters(single),
        converters(double),
        bare(async (count) => [await count(), await count()]),
        bare((count) => Promise.all([count(), count()])),
      ),
    ),
  );
  const [ours, theirs] = [one / two, inTurn / atOnce];
  return {
    work: '2 converters against 1, CPU-bound jobs',
    against: 'two bare processes against one',
    ours: `${ours.toFixed(2)}x`,
    theirs: `${theirs.toFixed(2)}x`,
    figure: `${((100 * ours) / theirs).toFixed(0)}% of its gain`,
    target: `at least ${100 * LEAST_SHARE}%`,
    met: ours / theirs >= LEAST_SHARE,
  };
}
