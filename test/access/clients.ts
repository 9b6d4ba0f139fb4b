import { docgate, type Env } from '../support/command.ts';
import { form, NOTE, post, type JobView } from '../support/rest.ts';

export interface Client {
  name: string;
  apiKey: string;
  webhookSecret: string;
}

/** Whoever sends a request. Without a key, it is a stranger. */
export type Sender = Partial<Client>;

/** Runs `docgate clients ... --json` and gives what it printed. */
export async function clientsCommand<T = Client>(env: Env, ...args: string[]): Promise<T> {
  const { code, stdout, stderr } = await docgate(['clients', ...args, '--json'], env);
  if (code !== 0) throw new Error(`docgate clients ${args.join(' ')} exited with ${code}: ${stderr}`);
  return JSON.parse(stdout) as T;
}

export async function addClient(env: Env, name: string, ...flags: string[]): Promise<Client> {
  return { ...(await clientsCommand(env, 'add', name, ...flags)), name };
}

export function bearer({ apiKey }: Sender): Record<string, string> {
  return apiKey ? { authorization: `Bearer ${apiKey}` } : {};
}

export function basic({ name, apiKey }: Sender): Record<string, string> {
  return { authorization: `Basic ${btoa(`${name}:${apiKey}`)}` };
}

export async function statusOf(url: string, headers: Record<string, string> = {}, method = 'GET'): Promise<number> {
  const response = await fetch(url, { headers, method });
  await response.arrayBuffer();
  return response.status;
}

/** Posts what must be accepted, and gives the answer. */
export async function accepted<T = JobView>(server: { url: string }, sender: Sender, path: string, body?: unknown) {
  const response = await post(server, path, body, bearer(sender));
  if (!response.ok) throw new Error(`${path} answered ${response.status}: ${await response.text()}`);
  return (await response.json()) as T;
}

export async function upload(server: { url: string }, sender: Sender, content = NOTE.content): Promise<string> {
  return (await accepted<{ fileId: string }>(server, sender, '/v1/files', form([{ ...NOTE, content }]))).fileId;
}
