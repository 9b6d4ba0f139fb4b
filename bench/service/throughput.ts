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

/** What a rate is compared with. */
interface Peer {
  name: string;
  contender: Contender<Buffer>;
  turnMs: number;
}

type Peers = Record<'bare' | 'floor', Peer>;

interface Setup {
  name: string;
  deploy: Deploy;
  doors: Record<string, Door>;
  peer: keyof Peers;
  /** The share of that peer's rate that it is to reach. */
  share: number;
}

const SETUPS: Setup[] = [
  { name: 'embedded', deploy: embedded, doors: { REST: rest, SOAP: soap }, peer: 'floor', share: 0.7 },
  { name: 'embedded', deploy: embeddedWithBroker, doors: { AMQP: amqp }, peer: 'floor', share: 0.7 },
  { name: 'cluster', deploy: cluster, doors: { REST: rest, SOAP: soap, AMQP: amqp }, peer: 'bare', share: 1 / 8 },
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

async function peersAt(output: Readable, folder: string): Promise<Peers> {
  for await (const url of createInterface(output)) {
    const send = (path: string): Promise<Buffer> =>
      call(url + path, { 'content-type': 'application/octet-stream' }, TINY.content);
    const check = (stored: Buffer): void => {
      if (!stored.equals(TINY.content)) throw new Error('The bare handler stored something else.');
    };
    const storing: Contender<Buffer> = {
      run: () => send('/'),
      check: async (id): Promise<void> => check(await readFile(join(folder, id.toString()))),
    };
    const converting: Contender<Buffer> = { run: () => send('/job'), check: checkTiny };
    return {
      bare: { name: 'a bare Express handler', contender: storing, turnMs: BARE_TURN_MS },
      floor: { name: 'the floor', contender: converting, turnMs: OUR_TURN_MS },
    };
  }
  throw new Error('The bare handler did not start.');
}

async function compare(work: string, ours: Contender<Buffer>, peer: Peer, share: number): Promise<Row> {
  // The first job waits for a converter to start.
  await ours.run();
  await rate(ours, WARM_UP_MS);
  const [ourRates, theirRates]: [number[], number[]] = [[], []];
  while (ourRates.length < ROUNDS) {
    theirRates.push(await rate(peer.contender, peer.turnMs));
    ourRates.push(await rate(ours, OUR_TURN_MS));
  }
  const [ourRate, theirRate] = [median(ourRates), median(theirRates)];
  return {
    work,
    against: peer.name,
    ours: `${ourRate.toFixed(0)}/s`,
    theirs: `${theirRate.toFixed(0)}/s`,
    figure: `${((100 * ourRate) / theirRate).toFixed(1)}% of its rate`,
    target: `at least ${100 * share}%`,
    met: ourRate >= share * theirRate,
  };
}

export async function run(folder: string): Promise<Row[]> {
  const tinyFile = join(folder, TINY.name);
  await writeFile(tinyFile, TINY.content);
  return withNode([BARE_SERVER, folder, tinyFile], {}, async (output) => {
    const peers = await peersAt(output, folder);
    await rate(peers.bare.contender, WARM_UP_MS / 4);
    const floor = await compare(
      'Tiny jobs, the floor: the durable steps and the conversion',
      peers.floor.contender,
      peers.bare,
      0,
    );
    const rows: Row[] = [];
    for (const { name, deploy, doors, peer, share } of SETUPS) {
      const chosen = Object.entries(doors).filter(([door]) => wanted(door, name));
      if (chosen.length === 0) continue;
      await deploy(folder, async (deployment) => {
        for (const [door, open] of chosen) {
          const ours = { run: await open(deployment), check: checkTiny };
          rows.push(await compare(`Tiny jobs, ${CLIENTS} clients, ${door}, ${name}`, ours, peers[peer], share));
        }
      });
    }
    if (rows.length === 0) throw new Error('BENCH_ONLY takes a door (rest, soap, amqp), embedded or cluster, or both.');
    return [...rows, { ...floor, target: '' }];
  });
}
