import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { sized } from './size.ts';

/** One line of the table. */
export interface Row {
  work: string;
  against: string;
  ours: string;
  theirs: string;
  figure: string;
  target: string;
  met: boolean;
}

/** Makes its inputs and outputs in `folder`, which is empty and is removed afterwards. */
export type Suite = (folder: string) => Promise<Row[]>;

export interface Contender<Output = unknown> {
  /** Does the work once. All of it is timed. */
  run(): Promise<Output>;
  /** Throws if the output of a run is wrong. Not timed. */
  check(output: Output): Promise<void> | void;
}

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return ((sorted[Math.floor(middle)] ?? NaN) + (sorted[Math.ceil(middle)] ?? NaN)) / 2;
}

/** The least value that this many of a hundred do not exceed. */
export function percentile(values: number[], percent: number): number {
  return values.toSorted((a, b) => a - b)[Math.ceil((percent * values.length) / 100) - 1] ?? NaN;
}

/** One checked run, in milliseconds. */
export async function timeOnce(contender: Contender): Promise<number> {
  const start = performance.now();
  const output = await contender.run();
  const ms = performance.now() - start;
  await contender.check(output);
  return ms;
}

/**
 * Runs the contenders in turn, once to warm up and then `runs` times. Gives the median of each in milliseconds.
 * At the tiny size each runs only once.
 */
export async function alternate<All extends Contender[]>(
  runs: number,
  ...contenders: All
): Promise<{ [Index in keyof All]: number }> {
  const timed = contenders.map((contender) => ({ contender, times: [] as number[] }));
  for (let round = 0; round <= sized(runs, 0); round++) {
    for (const { contender, times } of timed) times.push(await timeOnce(contender));
  }
  return timed.map(({ times }) => median(times.slice(sized(1, 0)))) as { [Index in keyof All]: number };
}

export function duration(ms: number): string {
  return ms >= 1000 ? `${(ms / 1000).toFixed(2)} s` : `${ms.toFixed(ms < 100 ? 1 : 0)} ms`;
}

/** The row for "at least `times` as fast as the peer". */
export function faster(work: string, against: string, ours: number, theirs: number, times: number): Row {
  return {
    work,
    against,
    ours: duration(ours),
    theirs: duration(theirs),
    figure: `${(theirs / ours).toFixed(2)}x faster`,
    target: times === 1 ? 'no slower' : `${times}x faster`,
    met: theirs / ours >= times,
  };
}

/** The row for "at most `times` the peer's time". */
export function within(work: string, against: string, ours: number, theirs: number, times: number): Row {
  return {
    ...faster(work, against, ours, theirs, 1 / times),
    figure: `${(ours / theirs).toFixed(2)}x its time`,
    target: `at most ${times}x`,
  };
}

/** Runs a program to its end and gives what it printed. Throws if it fails. */
export async function program(name: string, ...args: string[]): Promise<string> {
  return (await promisify(execFile)(name, args, { maxBuffer: Infinity })).stdout;
}

/** The text of each page as poppler reads it, from a path or from bytes. */
export async function pageTexts(pdf: string | Buffer): Promise<string[]> {
  const reading = promisify(execFile)('pdftotext', [typeof pdf === 'string' ? pdf : '-', '-'], { maxBuffer: Infinity });
  reading.child.stdin?.end(typeof pdf === 'string' ? undefined : pdf);
  return (await reading).stdout.split('\f').slice(0, -1);
}

/** Throws unless the PDF has that many pages and holds each of the phrases. */
export async function checkPdf(pdf: string | Buffer, pages: number, ...phrases: string[]): Promise<void> {
  const texts = await pageTexts(pdf);
  const name = typeof pdf === 'string' ? pdf : 'The result';
  if (texts.length !== pages) throw new Error(`${name} has ${texts.length} pages, not ${pages}.`);
  const text = texts.join(' ').replace(/\s+/g, ' ');
  const lost = phrases.find((phrase) => !text.includes(phrase));
  if (lost) throw new Error(`${name} lacks "${lost}".`);
}
