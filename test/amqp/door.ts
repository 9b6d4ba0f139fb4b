import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { GetMessage } from 'amqplib';
import type { Broker } from '../support/amqp.ts';
import type { JobView } from '../support/rest.ts';

/** A data directory that outlives the gateways that use it. */
export async function openDataDir() {
  const path = await mkdtemp(join(tmpdir(), 'docgate-test-'));
  return { path, stop: () => rm(path, { recursive: true, force: true, maxRetries: 3 }) };
}

export async function jobsOf({ url }: { url: string }, key?: string): Promise<JobView[]> {
  const headers: Record<string, string> = key ? { authorization: `Bearer ${key}` } : {};
  const response = await fetch(`${url}/v1/jobs?limit=200`, { headers });
  return ((await response.json()) as { jobs: JobView[] }).jobs;
}

export async function referencesOf(server: { url: string }, key?: string): Promise<string[]> {
  return (await jobsOf(server, key)).map((job) => String(job.reference)).sort();
}

/** Takes all that a queue holds now. */
export async function drain({ channel, prefix }: Broker, queue: string): Promise<GetMessage[]> {
  const messages: GetMessage[] = [];
  for (;;) {
    const message = await channel.get(`${prefix}.${queue}`, { noAck: true });
    if (!message) return messages;
    messages.push(message);
  }
}

export const numbered = (name: string, count: number) => Array.from({ length: count }, (_, at) => `${name}-${at + 10}`);
