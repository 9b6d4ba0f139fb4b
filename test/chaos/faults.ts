import { readFileSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import { thaw } from '../support/converter.ts';
import type { Answer } from '../support/receiver.ts';
import { until } from '../support/until.ts';
import { listJobs } from './audit.ts';
import type { Random } from './random.ts';
import { childrenOf, type Stage } from './stage.ts';

export interface Scene extends Stage {
  random: Random;
  /** Starts this fault's share of the requests, and returns at a random moment while they are being sent. */
  traffic(): Promise<void>;
  /** Milliseconds from each worker's death until its job ran again. */
  rescues: number[];
}

/** Each strikes while requests are under way, and returns once what it broke is back. */
export const FAULTS: Record<string, (scene: Scene) => Promise<void>> = {
  async 'kill a gateway'({ random, gateways, traffic }) {
    await traffic();
    const gateway = random.pick(gateways);
    await gateway.kill();
    await gateway.restart();
  },

  async 'kill a worker'(scene) {
    const { worker, job } = await catchJob(scene);
    for (const pid of childrenOf(worker.pid)) scene.offspring.add(pid);
    const killedAt = Date.now();
    await worker.kill();
    await worker.restart();
    await later(scene, job, 'job started');
    scene.rescues.push(Date.now() - killedAt);
  },

  async 'kill a converter'(scene) {
    const { job } = await catchJob(scene);
    process.kill(job.converterPid, 'SIGKILL');
    await later(scene, job, 'job started');
  },

  async 'freeze a worker past its lease'(scene) {
    const { worker, job } = await catchJob(scene);
    process.kill(worker.pid, 'SIGSTOP');
    // The worker will wake to a finished conversion of a job that is no longer its own.
    thaw(job.converterPid);
    await later(scene, job, 'job finished').finally(() => thaw(worker.pid));
  },

  'restart RabbitMQ': (scene) => restart(scene, 'broker'),
  'restart ActiveMQ': (scene) => restart(scene, 'activeMq'),
  'restart the database': (scene) => restart(scene, 'database'),

  async 'cut connections'({ random, links, traffic }) {
    await traffic();
    for (const link of random.shuffled([...links, ...links])) {
      link.cut();
      await pause(random.between(20, 200));
    }
  },

  'let the receiver fail': (scene) => refuseCalls(scene, [500, 'cut', 503]),
  'let the receiver stall': (scene) => refuseCalls(scene, ['stall']),
};

interface Attempt {
  jobId: string;
  attempt: number;
  converterPid: number;
}

/** A conversion is over in milliseconds, so one is held still by freezing its converter. The others run on. */
async function catchJob({ gateways, workers, random, traffic }: Scene) {
  await until(async () => {
    const waiting = await Promise.all(['queued', 'running'].map((state) => listJobs(gateways[0], state)));
    return waiting.flat().length === 0;
  }, 'the end of the jobs from earlier faults').catch(() => undefined);
  const converters = workers
    .flatMap(({ pid }) => childrenOf(pid))
    .filter((pid) => readFileSync(`/proc/${pid}/cmdline`, 'utf8').includes('converter'));
  const watched = random.shuffled(workers).map((worker) => ({ worker, from: worker.logs.length }));
  let job: Attempt | undefined;
  for (const pid of converters) process.kill(pid, 'SIGSTOP');
  try {
    await traffic();
    return await until(() => {
      for (const { worker, from } of watched) {
        job = worker.logs
          .slice(from)
          .find((line) => line.msg === 'job started' && converters.includes(Number(line.converterPid))) as typeof job;
        if (job) return { worker, job };
      }
      return undefined;
    }, 'a job in a frozen converter');
  } finally {
    for (const pid of converters) if (pid !== job?.converterPid) thaw(pid);
    await pause(random.between(0, 200));
  }
}

/** Waits until any worker logs this of a later attempt at the job. */
async function later({ workers }: Scene, { jobId, attempt }: Attempt, msg: string): Promise<void> {
  await until(
    () =>
      workers.some(({ logs }) =>
        logs.some((line) => line.msg === msg && line.jobId === jobId && Number(line.attempt) > attempt),
      ),
    `"${msg}" for another attempt at job ${jobId}`,
  );
}

async function restart(scene: Scene, server: 'broker' | 'activeMq' | 'database'): Promise<void> {
  await scene.traffic();
  await scene[server].crash();
  await pause(scene.random.between(200, 1500));
  await scene[server].start();
}

async function refuseCalls({ receiver, refusedCalls, traffic }: Scene, answers: Answer[]): Promise<void> {
  const from = receiver.calls.length;
  receiver.answer(...answers);
  try {
    await traffic();
    await receiver.received(from + 4);
  } finally {
    receiver.answer(204);
    for (let at = from; at < receiver.calls.length; at++) refusedCalls.add(at);
  }
}
