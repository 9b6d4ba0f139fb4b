import { readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { run } from '../support/command.ts';
import { isAlive } from '../support/converter.ts';
import { download, type JobView } from '../support/rest.ts';
import { until } from '../support/until.ts';
import type { Clients, Request } from './clients.ts';
import { childrenOf, type Stage } from './stage.ts';

/** Repeats its questions while the gateway's database is away. */
export async function listJobs(gateway: { url: string }, state?: string): Promise<JobView[]> {
  const jobs: JobView[] = [];
  const query = new URLSearchParams({ limit: '1000', ...(state && { state }) });
  for (;;) {
    const body = await until(() => download(`${gateway.url}/v1/jobs?${query}`).catch(() => undefined), 'the job list');
    const page = JSON.parse(body.toString()) as { jobs: JobView[]; next: string | null };
    jobs.push(...page.jobs);
    if (!page.next) return jobs;
    query.set('cursor', page.next);
  }
}

function callbacks({ receiver }: Stage, wanted: (position: number) => boolean = () => true): JobView[] {
  return receiver.calls.filter((_, at) => wanted(at)).map(({ body }) => (JSON.parse(body) as { data: JobView }).data);
}

/** Requests that still lack a callback which the receiver took, or a reply. */
export function unnotified(stage: Stage, clients: Clients, requests: Request[]): Request[] {
  const called = new Set(callbacks(stage, (at) => !stage.refusedCalls.has(at)).map((job) => job.reference));
  const replied = new Set(clients.replies.map((job) => job.reference));
  return requests.filter(({ key, door }) => !called.has(key) || (['amqp', 'jms'].includes(door) && !replied.has(key)));
}

/** Waits for a list to become empty, and gives what stays in it. */
async function remaining<T>(list: () => T[] | Promise<T[]>): Promise<T[]> {
  await until(async () => (await list()).length === 0).catch(() => undefined);
  return list();
}

/** Gives the text that poppler finds in each job's result, by the job's id. */
async function resultTexts({ gateways, folders }: Stage, jobs: JobView[]): Promise<Map<string, string>> {
  for (const [at, { id }] of jobs.entries()) {
    const pdf = await download(`${gateways[at % 2]!.url}/v1/jobs/${id}/result`).catch(() => '');
    await writeFile(join(folders.results, `${id}.pdf`), pdf);
  }
  // A batch at a time, to stay within the time that `run` allows.
  for (let at = 0; at < jobs.length; at += 100) {
    const paths = jobs.slice(at, at + 100).map(({ id }) => join(folders.results, `${id}.pdf`));
    await run('/bin/sh', ['-c', 'for pdf; do pdftotext -layout "$pdf"; done', 'sh', ...paths]);
  }
  const texts = new Map<string, string>();
  for (const { id } of jobs) texts.set(id, await readFile(join(folders.results, `${id}.txt`), 'utf8').catch(() => ''));
  return texts;
}

const words = (text = '') => text.trim().split(/\s+/).join(' ');
const outcome = ({ id, state, finishedAt, results }: JobView) =>
  JSON.stringify([id, state, finishedAt, results.map(({ fileId, sha256 }) => [fileId, sha256])]);

/** Counts as the clients would, then stops the cluster and looks for what it left. Every list should be empty. */
export async function audit(stage: Stage, clients: Clients, requests: Request[]) {
  const { gateways, workers, folders, offspring } = stage;
  // The sweep comes first, so that a result it wrongly removed is missed below.
  await gateways[0].restart({ DOCGATE_ORPHAN_AGE: '2s' });
  const jobs = await listJobs(gateways[1]);
  const used = new Set(jobs.flatMap((job) => [...job.inputs, ...job.results]).map((file) => file.fileId));
  const stored = async () =>
    (await readdir(folders.files, { recursive: true, withFileTypes: true }))
      .filter((entry) => entry.isFile() && entry.name !== 'docgate-identity')
      .map((entry) => entry.name);
  const filesLeft = await remaining(async () => (await stored()).filter((name) => !used.has(name)));
  const kept = new Set(await stored());

  const succeeded = jobs.filter((job) => job.state === 'succeeded');
  const texts = await resultTexts(stage, succeeded);
  const final = new Set(jobs.map(outcome));
  const told = [...callbacks(stage), ...clients.replies];
  const accepted = requests.filter((request) => request.accepted);
  const jobsOf = ({ key }: Request) => jobs.filter((job) => job.reference === key);
  const describe = (request: Request) =>
    `${request.key} at ${request.door}: ${JSON.stringify(jobsOf(request).map(({ id, state, error }) => [id, state, error]))}`;
  const where = (test: (request: Request, jobs: JobView[]) => boolean) =>
    accepted.filter((request) => test(request, jobsOf(request))).map(describe);

  for (const worker of workers) {
    for (const pid of isAlive(worker.pid) ? childrenOf(worker.pid) : []) offspring.add(pid);
    for (const { converterPid } of worker.logs) if (converterPid) offspring.add(Number(converterPid));
  }
  await Promise.all([...gateways, ...workers].map((node) => node.terminate()));

  return {
    figures: {
      accepted: accepted.length,
      'requests sent again': accepted.filter((request) => request.sends > 1).length,
      'jobs run again': jobs.filter((job) => job.attempts > 1).length,
      'callbacks refused': stage.refusedCalls.size,
      'notifications taken': told.length - stage.refusedCalls.size,
    },
    findings: {
      lost: where((_, own) => !own.some((job) => job.state === 'succeeded')),
      'made twice': where(({ jobIds }, own) => new Set([...jobIds, ...own.map((job) => job.id)]).size > 1),
      'wrong content': where(({ text }, own) =>
        own.some(({ id }) => texts.has(id) && words(texts.get(id)) !== words(text)),
      ),
      'not notified': unnotified(stage, clients, accepted).map(describe),
      'told another outcome': told.map(outcome).filter((said) => !final.has(said)),
      'never accepted': requests.filter((request) => !request.accepted).map(describe),
      'wrong answers': clients.wrongAnswers,
      'files missing': [...used].filter((id) => !kept.has(id)),
      'files left': filesLeft,
      'temporary files left': await remaining(() => readdir(folders.temp)),
      'processes left': await remaining(() => [...offspring].filter(isAlive).map(String)),
    },
  };
}
