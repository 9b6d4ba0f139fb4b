import { request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';

const READY_WAIT_MS = 30_000;

/** A GET, or with a body a POST. Node's own agent keeps connections alive, and costs far less CPU than `fetch`. */
export function call(url: string, body?: string | Buffer, type: string = 'application/json'): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const options = body === undefined ? {} : { method: 'POST', headers: { 'content-type': type } };
    const sending = request(url, options, (response) => {
      const { statusCode = 0 } = response;
      const chunks: Buffer[] = [];
      response.on('data', (chunk: Buffer) => chunks.push(chunk)).on('error', reject);
      response.on('end', () => {
        if (statusCode >= 200 && statusCode < 300) resolve(Buffer.concat(chunks));
        else reject(new Error(`HTTP ${statusCode} from ${url}: ${Buffer.concat(chunks).toString()}`));
      });
    });
    sending.on('error', reject).end(body);
  });
}

/** What the suites read of a job. */
export interface Job {
  id: string;
  state: string;
  results: { url: string }[];
}

export async function callJson<T>(url: string, body?: object): Promise<T> {
  return JSON.parse((await call(url, body && JSON.stringify(body))).toString()) as T;
}

export function expectState(job: Job, state: string): void {
  if (job.state !== state) throw new Error(`The job should be ${state}: ${JSON.stringify(job)}`);
}

/** Runs that many copies of a client side by side, until all have ended. */
export async function together(clients: number, client: () => Promise<void>): Promise<void> {
  await Promise.all(Array.from({ length: clients }, client));
}

/** Waits until the gateway says that it has reached all that it depends on. */
export async function ready(url: string): Promise<void> {
  const deadline = performance.now() + READY_WAIT_MS;
  for (;;) {
    try {
      await call(`${url}/readyz`);
      return;
    } catch (error) {
      if (performance.now() > deadline) throw error;
      await sleep(10);
    }
  }
}
