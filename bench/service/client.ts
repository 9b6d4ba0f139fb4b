import { request } from 'node:http';

/** A GET, or with a body a POST. Node's own agent keeps connections alive, and costs far less CPU than `fetch`. */
export function call(url: string, headers: Record<string, string> = {}, body?: string | Buffer): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const sending = request(url, { method: body === undefined ? 'GET' : 'POST', headers }, (response) => {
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
  const answer = await call(url, body && { 'content-type': 'application/json' }, body && JSON.stringify(body));
  return JSON.parse(answer.toString()) as T;
}

export function expectState(job: Job, state: string): void {
  if (job.state !== state) throw new Error(`The job should be ${state}: ${JSON.stringify(job)}`);
}

/** Runs that many copies of a client side by side, until all have ended. */
export async function together(clients: number, client: () => Promise<void>): Promise<void> {
  await Promise.all(Array.from({ length: clients }, client));
}
