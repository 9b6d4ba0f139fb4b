import { Clients } from '../access/clients.ts';
import { Register, type Credentials } from '../access/register.ts';
import { Vault } from '../access/vault.ts';
import type { AuditAction, AuditTarget } from '../audit-trail.ts';
import { DocgateError } from '../errors.ts';
import { createLogger } from '../logging.ts';
import { readSettings, type Settings } from '../settings.ts';
import { outlastSnapshots } from '../store/snapshot.ts';
import { openStore, type Store } from '../store/store.ts';
import { auditCommand } from './audit-command.ts';

const silent = createLogger('silent');

async function withStore<T>(work: (store: Store, settings: Settings) => Promise<T>): Promise<T> {
  const settings = readSettings();
  const store = await openStore(settings, silent, 'clients');
  try {
    return await work(store, settings);
  } finally {
    await store.database.close();
  }
}

function withRegister<T>(work: (register: Register) => Promise<T>): Promise<T> {
  return withStore((store, settings) => work(new Register(store.clients, new Vault(settings))));
}

/** When the command returns, every gateway goes by the change. */
async function change<T>(
  action: AuditAction,
  target: AuditTarget,
  work: (register: Register) => Promise<T>,
): Promise<T> {
  const outcome = await auditCommand(action, target, () => withRegister(work));
  await outlastSnapshots();
  return outcome;
}

function show(credentials: Credentials, json: boolean | undefined): void {
  if (json) return console.log(JSON.stringify(credentials));
  console.log(`name: ${credentials.name}\napiKey: ${credentials.apiKey}\nwebhookSecret: ${credentials.webhookSecret}`);
  console.error('Store the key now: it cannot be shown again.');
}

interface AddOptions {
  admin?: boolean;
  subject?: string;
  replyQueues?: string;
  json?: boolean;
}

export async function add(name: string, { admin = false, subject, replyQueues, json }: AddOptions): Promise<void> {
  show(
    await change('client.add', { owner: name, admin }, (register) => register.add(name, admin, subject, replyQueues)),
    json,
  );
}

export function set(name: string, { replyQueues }: { replyQueues: string }): Promise<void> {
  return change('client.change', { owner: name }, (register) => register.setReplyQueues(name, replyQueues));
}

export async function rotate(name: string, { overlap, json }: { overlap: number; json?: boolean }): Promise<void> {
  show(await change('client.rotate', { owner: name }, (register) => register.rotate(name, overlap)), json);
}

export function remove(name: string): Promise<void> {
  return change('client.remove', { owner: name }, (register) => register.remove(name));
}

export async function list({ json }: { json?: boolean }): Promise<void> {
  const clients = await withRegister((register) => register.list());
  if (json) return console.log(JSON.stringify(clients));
  if (clients.length === 0) console.error('There are no clients. "docgate clients add NAME" adds one.');
  for (const { name, admin, subject, replyQueues, createdAt, oldKeyExpiresAt } of clients) {
    const overlap = oldKeyExpiresAt ? `, old key works until ${oldKeyExpiresAt}` : '';
    const certificate = subject ? `, certificate ${subject}` : '';
    const replies = replyQueues ? `, replies to ${replyQueues.join(',') || 'no queue'}` : '';
    const role = admin ? 'admin ' : 'client';
    console.log(`${name.padEnd(24)} ${role}  since ${createdAt}${overlap}${replies}${certificate}`);
  }
}

async function webhookSecretsOf(name: string): Promise<Buffer[]> {
  const secrets = await withStore(async (store, settings) =>
    (await Clients.open(store, settings, silent)).webhookSecrets(name),
  );
  if (secrets.length === 0) throw new DocgateError('NOT_FOUND', `There is no client "${name}".`);
  return secrets;
}

export async function showWebhookSecret(name: string): Promise<void> {
  const secrets = await auditCommand('client.showSecret', { owner: name }, () => webhookSecretsOf(name));
  for (const secret of secrets) console.log(`whsec_${secret.toString('base64')}`);
}
