import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { median, program, timeOnce, within, type Contender, type Row } from '../compare.ts';
import { CLI } from '../gateway.ts';
import { IS_TINY, sized } from '../size.ts';

// Relative to bench/dist/release, where this file runs.
const BUILD_RELEASE = fileURLToPath(new URL('../../../scripts/build-release.sh', import.meta.url));
const MOST = 1.15;
// Quick work gets more runs than slow work, and warms up for longer.
const [WARM_UP_MS, TIMED_MS] = sized([500, 1500], [0, 0]);
const LEAST_RUNS = sized(3, 1);

/** Something of this checkout, and the same of the release. */
export type Both<T> = [ours: T, released: T];

/** The two commands. At the tiny size this checkout stands in for the release, which takes minutes to build. */
export async function commands(): Promise<Both<string>> {
  return [CLI, IS_TINY ? CLI : join((await program(BUILD_RELEASE)).trim(), 'dist/cli/main.js')];
}

/** Has `start` keep something of each build running for the time of `work`. */
export function withBoth<Started, T>(
  [ours, released]: Both<string>,
  start: (cli: string, work: (started: Started) => Promise<T>) => Promise<T>,
  work: (both: Both<Started>) => Promise<T>,
): Promise<T> {
  return start(ours, (first) => (IS_TINY ? work([first, first]) : start(released, (second) => work([first, second]))));
}

export function releaseRow(work: string, ours: number, released: number): Row {
  return within(work, 'release 0.1.0', ours, released, MOST);
}

/** Goes on for at least that many runs and that long. Gives the median of each in milliseconds. */
async function takeTurns(ours: Contender, released: Contender, runs: number, ms: number): Promise<Both<number>> {
  const times: Both<number[]> = [[], []];
  const end = performance.now() + ms;
  while (times[0].length < runs || performance.now() < end) {
    times[0].push(await timeOnce(ours));
    times[1].push(await timeOnce(released));
  }
  return [median(times[0]), median(times[1])];
}

/** Times the same work on both builds, in turn. */
export async function race<T>(
  work: string,
  both: Both<T>,
  contender: (side: T) => Contender | Promise<Contender>,
): Promise<Row> {
  const [ours, released] = [await contender(both[0]), await contender(both[1])];
  await takeTurns(ours, released, 1, WARM_UP_MS);
  return releaseRow(work, ...(await takeTurns(ours, released, LEAST_RUNS, TIMED_MS)));
}
