import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { alternate, duration, percentile, type Contender, type Row } from '../compare.ts';
import { sized } from '../size.ts';
import { call, callJson, expectState, type Job } from './client.ts';
import { cluster, embedded, type Deployment } from './deployments.ts';
import { under } from './limit.ts';
import { checkTiny, TINY_INPUT } from './tiny.ts';

// V8 takes some hundred jobs to compile their path.
const WARM_UP_JOBS = sized(300, 0);
const TIMED_JOBS = 40;
const CALLBACK_WAIT_MS = 60_000;
// Ten calls lie beyond the 99th percentile.
const STATUS_CALLS = sized(1000, 1);
// More work than the converters get through while the status calls last.
const BACKLOG_JOBS = sized(200, 10);
const LONG_TEXT = 'The parcel arrived on Tuesday, and its contents were found to be damaged.\n'.repeat(20_000);

/** A tiny job, from its submission to its callback. */
type CalledBack = (deployment: Deployment) => Contender<Job>;

/** Keeps a receiver of callbacks listening for the time of `work`. */
export async function withCallbacks<T>(work: (calledBack: CalledBack) => Promise<T>): Promise<T> {
  const receiver = createServer().listen(0, '127.0.0.1');
  await once(receiver, 'listening');
  const callback = { url: `http://127.0.0.1:${(receiver.address() as AddressInfo).port}` };

  async function nextCallback(): Promise<Job> {
    const signal = AbortSignal.timeout(CALLBACK_WAIT_MS);
    const [request, response] = (await once(receiver, 'request', { signal })) as [IncomingMessage, ServerResponse];
    const { data } = (await json(request)) as { data: Job };
    response.end();
    return data;
  }

  async function submit(url: string): Promise<Job> {
    const [job] = await Promise.all([nextCallback(), callJson(`${url}/v1/jobs`, { inputs: [TINY_INPUT], callback })]);
    return job;
  }

  async function check(job: Job): Promise<void> {
    expectState(job, 'succeeded');
    await checkTiny(await call(job.results[0]?.url ?? ''));
  }

  try {
    return await work(({ url }) => ({ run: () => submit(url), check }));
  } finally {
    receiver.close().closeAllConnections();
  }
}

function submissionToCallback(deployment: Deployment): Promise<number> {
  return withCallbacks(async (calledBack) => {
    const job = calledBack(deployment);
    for (let count = 0; count < WARM_UP_JOBS; count++) await job.run();
    const [ms] = await alternate(TIMED_JOBS, job);
    return ms;
  });
}

export async function slowStatusCall({ url }: Deployment): Promise<number> {
  const upload = await call(`${url}/v1/files?name=long.txt`, { 'content-type': 'text/plain' }, LONG_TEXT);
  const { fileId } = JSON.parse(upload.toString()) as { fileId: string };
  const submit = (): Promise<Job> => callJson(`${url}/v1/jobs`, { inputs: [{ fileId }] });
  const first = await submit();
  for (let count = 0; count < BACKLOG_JOBS; count++) await submit();
  const last = await submit();

  const times: number[] = [];
  while (times.length < STATUS_CALLS) {
    const start = performance.now();
    const job = await callJson<Job>(`${url}/v1/jobs/${last.id}`);
    times.push(performance.now() - start);
    // As long as a job waits, no converter is free.
    expectState(job, 'queued');
  }
  const { state } = await callJson<Job>(`${url}/v1/jobs/${first.id}`);
  if (state !== 'running' && state !== 'succeeded') throw new Error(`The work to keep converters busy is ${state}.`);
  return percentile(times, 99);
}

export async function run(folder: string): Promise<Row[]> {
  const work = 'One tiny job, submission to callback';
  const [alone, status] = await embedded(folder, async (deployment): Promise<[number, number]> => [
    await submissionToCallback(deployment),
    await slowStatusCall(deployment),
  ]);
  return [
    under(`${work}, embedded`, alone, 25, duration),
    under(`${work}, cluster on RabbitMQ`, await cluster(folder, submissionToCallback), 50, duration),
    under('Status call, 99th percentile, all converters busy', status, 50, duration),
  ];
}
