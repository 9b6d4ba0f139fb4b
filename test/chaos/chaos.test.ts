import { mkdtemp, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { stoppedIn } from '../support/cleanup.ts';
import { isAlive } from '../support/converter.ts';
import { audit, unnotified } from './audit.ts';
import { Clients, makeRequests, type Request } from './clients.ts';
import { FAULTS as CRASHES } from './faults.ts';
import { Random } from './random.ts';
import { SLIPS } from './slips.ts';
import { startStage, type Stage } from './stage.ts';

const FAULTS = { ...CRASHES, ...SLIPS };
const MINUTE = 60_000;
const FORMS = {
  long: { jobs: 2000, rounds: 2, settings: {}, rescueWithin: 30_000, timeLimit: 30 * MINUTE },
  // Its lease is short to save time, and it shares the machine with other tests, so it holds nobody to a time.
  short: { jobs: 224, rounds: 1, settings: { DOCGATE_LEASE: '5s' }, rescueWithin: Infinity, timeLimit: 8 * MINUTE },
};
const FORM = process.env.CHAOS_FORM === 'long' ? FORMS.long : FORMS.short;
const SEED = process.env.CHAOS_SEED || '1';
const REQUEST_GAP = 30;
// A notification that has failed three times waits up to 72 s for its next try.
const LONGEST_SILENCE = 90_000;

const own = stoppedIn((stop) => afterAll(stop, 2 * MINUTE));
const say = (line: string) => process.stdout.write(`${line}\n`);

/** Waits for the notifications, as long as they keep coming. */
async function settle(missing: () => Request[]): Promise<void> {
  let count = Infinity;
  for (let heardAt = Date.now(); count > 0 && Date.now() - heardAt < LONGEST_SILENCE; await pause(250)) {
    const now = missing().length;
    if (now < count) heardAt = Date.now();
    count = now;
  }
}

function deaths({ gateways, workers }: Stage): string[] {
  return [...gateways, ...workers]
    .filter(({ pid }) => !isAlive(pid))
    .map(({ logs }) => `A process ended by itself: ${JSON.stringify(logs.slice(-20))}`);
}

async function keepLogs({ gateways, workers }: Stage): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), 'docgate-chaos-logs-'));
  for (const [kind, nodes] of Object.entries({ gateway: gateways, worker: workers })) {
    for (const [at, { logs }] of nodes.entries()) {
      await writeFile(join(folder, `${kind}-${at + 1}.log`), logs.map((line) => `${JSON.stringify(line)}\n`).join(''));
    }
  }
  return folder;
}

test(
  `loses none of ${FORM.jobs} jobs while every part of a cluster fails (seed ${SEED})`,
  async () => {
    const random = new Random(SEED);
    const requests = makeRequests(FORM.jobs, random);
    const plan = Array.from({ length: FORM.rounds }, () => random.shuffled(Object.keys(FAULTS))).flat();
    const stage = await startStage(own, FORM.settings);
    const clients = await own(new Clients(stage));
    const begun: Request[] = [];
    const sending: Promise<void>[] = [];
    const rescues: number[] = [];
    const stuck: string[] = [];
    const startedAt = Date.now();
    const seconds = () => Math.round((Date.now() - startedAt) / 1000);

    try {
      for (const [at, name] of plan.entries()) {
        say(`${String(seconds()).padStart(4)} s  ${name}`);
        const share = requests.slice(begun.length, Math.round(((at + 1) * requests.length) / plan.length));
        const traffic = async () => {
          begun.push(...share);
          sending.push(...share.map((request, turn) => pause(turn * REQUEST_GAP).then(() => clients.send(request))));
          await pause(random.between(share.length * 0.2 * REQUEST_GAP, share.length * 0.7 * REQUEST_GAP));
        };
        await FAULTS[name]!({ ...stage, random, traffic, rescues });
        if (deaths(stage).length > 0) break;
      }
    } catch (error) {
      // The count still shows what this cost the clients.
      stuck.push(String(error));
    }
    await settle(() => unnotified(stage, clients, begun));
    await Promise.race([Promise.all(sending), pause(LONGEST_SILENCE, undefined, { ref: false })]);
    stuck.push(...deaths(stage));

    const { figures, findings } = await audit(stage, clients, begun);
    const failures = Object.entries({
      ...findings,
      'faults not overcome': stuck,
      'slow rescues': rescues.filter((time) => time > FORM.rescueWithin).map(String),
    });
    const summary = { seed: SEED, seconds: seconds(), ...figures, 'rescues in ms': rescues.join(', ') };
    for (const [name, value] of Object.entries(summary)) say(`${name}: ${value}`);
    for (const [name, list] of failures) say(`${name}: ${list.length}`);
    const found = failures.filter(([, list]) => list.length > 0).map(([name, list]) => [name, list.slice(0, 10)]);
    if (found.length > 0) say(`The logs are in ${await keepLogs(stage)}.`);
    expect(Object.fromEntries(found)).toEqual({});
    expect(figures.accepted).toBe(FORM.jobs);
  },
  FORM.timeLimit,
);
