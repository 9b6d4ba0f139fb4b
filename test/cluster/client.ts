import { startStuckJob } from '../support/converter.ts';
import type { Worker } from '../support/cluster.ts';
import type { Gateway } from '../support/gateway.ts';
import { form, NOTE, submit, type JobView, type Upload } from '../support/rest.ts';
import { document, envelope, send } from '../soap/client.ts';

export const NO_CONVERTERS = { DOCGATE_WORKERS: '0' };
export const ONE_CONVERTER = { DOCGATE_WORKERS: '1' };

/** Submits a job that keeps the worker's only converter busy until `thaw`. */
export function occupy(worker: Worker, gateway: Gateway, fields: Record<string, string> = {}) {
  return startStuckJob({ ...worker, url: gateway.url }, fields);
}

/** Submits one after the other, so that their order is known. */
export async function submitMany(gateway: Gateway, count: number, fields: Record<string, string> = {}) {
  const ids: string[] = [];
  while (ids.length < count) ids.push((await submit(gateway, form([NOTE], fields))).id);
  return ids;
}

export async function submitOverSoap(gateway: Gateway, { name, content }: Upload = NOTE) {
  const response = await send(gateway.url, envelope('submit', document(name, Buffer.from(content))));
  const text = await response.text();
  return { status: response.status, text, id: /<(?:\w+:)?id>([^<]+)</.exec(text)?.[1] };
}

export async function listed(gateway: Gateway, query = ''): Promise<JobView[]> {
  return ((await (await fetch(`${gateway.url}/v1/jobs?${query}`)).json()) as { jobs: JobView[] }).jobs;
}

export async function statusOf(server: Gateway, path: string): Promise<number> {
  const response = await fetch(server.url + path);
  await response.arrayBuffer();
  return response.status;
}

export function filesOf(...jobs: JobView[]): string[] {
  return jobs.flatMap((job) => [...job.inputs, ...job.results].map((file) => file.fileId)).sort();
}

/** The jobs that a process has begun, in order, once for each attempt. */
export function startedBy(worker: Worker): string[] {
  return worker.logs.filter(({ msg }) => msg === 'job started').map(({ jobId }) => String(jobId));
}

/** Opens an event stream. The list that it gives grows until the stream ends. */
export async function follow(url: string) {
  const leave = new AbortController();
  const { body } = await fetch(url, { signal: leave.signal });
  const events: { event: string; jobId: string; state: string; percent: number }[] = [];
  async function read() {
    let rest = '';
    for await (const text of body!.pipeThrough(new TextDecoderStream())) {
      const frames = (rest + text).split('\n\n');
      rest = frames.pop()!;
      for (const frame of frames) {
        const [, event, data] = /^event: (\w+)\ndata: (.*)$/m.exec(frame) ?? [];
        if (data) events.push({ event, ...JSON.parse(data) });
      }
    }
  }
  let open = true;
  // To an EventSource, a cut stream and an ended one are the same: it reconnects.
  const over = () => void (open = false);
  const closed = read().then(over, over);
  return {
    events,
    closed,
    isOpen: () => open,
    statesOf: (id: string) =>
      events.filter(({ event, jobId }) => event === 'state' && jobId === id).map(({ state }) => state),
    stop() {
      leave.abort();
      return closed;
    },
  };
}
