import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { median, type Contender, type Row } from '../compare.ts';
import { call, together } from './client.ts';
import { withNode } from '../resident.ts';
import { sized } from '../size.ts';
import { cluster, embedded, embeddedWithBroker, type Deploy } from './deployments.ts';
import { amqp, rest, soap, type Door } from './doors.ts';
import { checkTiny, TINY } from './tiny.ts';

const BARE_SERVER = fileURLToPath(new URL('bare-server.js', import.meta.url));
const CLIENTS = sized(16, 2);
// V8 takes some hundred jobs to compile their path.
const WARM_UP_MS = sized(6000, 0);
// The two take turns, so that a slow moment of the disk meets both.
const ROUNDS = sized(3, 1);
const OUR_TURN_MS = sized(1500, 0);
const BARE_TURN_MS = sized(300, 0);

interface Setup {
  name: string;
  deploy: Deploy;
  doors: Record<string, Door>;
  /** The share of the bare handler's rate that it is to reach. */
  share: number;
}

const SETUPS: Setup[] = [
  { name: 'embedded', deploy: embedded, doors: { REST: rest, SOAP: soap }, share: 1 / 4 },
  { name: 'embedded', deploy: embeddedWithBroker, doors: { AMQP: amqp }, share: 1 / 4 },
  { name: 'cluster', deploy: cluster, doors: { REST: rest, SOAP: soap, AMQP: amqp }, share: 1 / 8 },
];

/** `BENCH_ONLY=rest,cluster` keeps what has all of these words, for profiling. */
function wanted(...words: string[]): boolean {
  const asked = process.env.BENCH_ONLY?.toLowerCase().match(/\w+/g) ?? [];
  return asked.every((word) => words.some((own) => own.toLowerCase() === word));
}

/** Completed runs a second. The first and the last output are checked. */
async function rate(contender: Contender<Buffer>, ms: number): Promise<number> {
  const samples: Buffer[] = [];
  let count = 0;
  const start = performance.now();
  await together(CLIENTS, async () => {
    do {
      const output = await contender.run();
      samples[Math.min(count++, 1)] = output;
    } while (performance.now() - start < ms);
  });
  const seconds = (performance.now() - start) / 1000;
  for (const sample of samples) await contender.check(sample);
  return count / seconds;
}

async function bareHandlers(
  output: Readable,
  folder: string,
): Promise<Record<'bare' | 'durableSteps', Contender<Buffer>>> {
  for await (const url of createInterface(output)) {
    const send = (path: string): Promise<Buffer> =>
      call(url + path, { 'content-type': 'application/octet-stream' }, TINY.content);
    const check = (stored: Buffer): void => {
      if (!stored.equals(TINY.content)) throw new Error('The bare handler stored something else.');
    };
    return {
      bare: {
        run: () => send('/'),
        check: async (id): Promise<void> => check(await readFile(join(folder, id.toString()))),
      },
      durableSteps: { run: () => send('/job'), check: checkTiny },
    };
  }
  throw new Error('The bare handler did not start.');
}

async function compare(work: string, ours: Contender<Buffer>, bare: Contender<Buffer>, share: number): Promise<Row> {
  // The first job waits for a converter to start.
  await ours.run();
  await rate(ours, WARM_UP_MS);
  const [ourRates, bareRates]: [number[], number[]] = [[], []];
  while (ourRates.length < ROUNDS) {
    bareRates.push(await rate(bare, BARE_TURN_MS));
    ourRates.push(await rate(ours, OUR_TURN_MS));
  }
  const [ourRate, bareRate] = [median(ourRates), median(bareRates)];
  return {
    work,
    against: 'a bare Express handler',
    ours: `${ourRate.toFixed(0)}/s`,
    theirs: `${bareRate.toFixed(0)}/s`,
    figure: `${((100 * ourRate) / bareRate).toFixed(1)}% of its rate`,
    target: `at least ${100 * share}%`,
    met: ourRate >= share * bareRate,
  };
}

export async function run(folder: string): Promise<Row[]> {
  const tinyFile = join(folder, TINY.name);
  await writeFile(tinyFile, TINY.content);
  return withNode([BARE_SERVER, folder, tinyFile], {}, async (output) => {
    const { bare, durableSteps } = await bareHandlers(output, folder);
    await rate(bare, WARM_UP_MS / 4);
    const floor = await compare(
      'Tiny jobs, the floor: the durable steps and the conversion',
      durableSteps,
      bare,
      1 / 4,
    );
    const rows: Row[] = [];
    for (const { name, deploy, doors, share } of SETUPS) {
      const chosen = Object.entries(doors).filter(([door]) => wanted(door, name));
      if (chosen.length === 0) continue;
      await deploy(folder, async (deployment) => {
        for (const [door, open] of chosen) {
          const ours = { run: await open(deployment), check: checkTiny };
          rows.push(await compare(`Tiny jobs, ${CLIENTS} clients, ${door}, ${name}`, ours, bare, share));
        }
      });
    }
    if (rows.length === 0) throw new Error('BENCH_ONLY takes a door (rest, soap, amqp), embedded or cluster, or both.');
    return [...rows, { ...floor, target: '' }];
  });
}
