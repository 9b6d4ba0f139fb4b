import { randomBytes } from 'node:crypto';
import { DocgateError } from '../errors.ts';
import type { ClientStore, KeyRecord } from '../store/client-store.ts';
import { ANONYMOUS } from './caller.ts';
import { comparisonKey, formatName, parseName } from './distinguished-name.ts';
import { parseReplyQueues, type ReplyQueues } from './reply-queues.ts';
import { sha256, type Vault } from './vault.ts';

// No colon: HTTP Basic could not carry it, and it sets the names of OAuth callers apart.
const NAME = /^\w[\w.@-]{0,63}$/;

export interface Credentials {
  name: string;
  apiKey: string;
  webhookSecret: string;
}

export interface ClientSummary {
  name: string;
  admin: boolean;
  /** Of the certificate that signs this client in. */
  subject: string | null;
  replyQueues: ReplyQueues;
  createdAt: string;
  /** While a key that was rotated out still works. */
  oldKeyExpiresAt: string | null;
}

function noSuchClient(name: string): DocgateError {
  return new DocgateError('NOT_FOUND', `There is no client "${name}". "docgate clients list" shows them.`);
}

/** What an operator does to clients. */
export class Register {
  constructor(
    private readonly store: ClientStore,
    private readonly vault: Vault,
  ) {}

  /** With a `subject`, a certificate that has it signs the client in, as its key does. */
  async add(name: string, admin: boolean, subject?: string, replyQueues?: string): Promise<Credentials> {
    if (!NAME.test(name) || name === ANONYMOUS.name) {
      const rule = `Use up to 64 letters, digits and . _ @ -; "${ANONYMOUS.name}" is taken.`;
      throw new DocgateError('INVALID_REQUEST', `"${name}" cannot be the name of a client. ${rule}`);
    }
    const client = {
      name,
      admin,
      subject: subject === undefined ? null : await this.#freeSubject(subject),
      replyQueues: replyQueues === undefined ? null : parseReplyQueues(replyQueues),
    };
    const { credentials, record } = await this.#issue(name);
    if (await this.store.add(client, record)) return credentials;
    throw new DocgateError('CONFLICT', `The client "${name}" exists. "docgate clients rotate" gives it a new key.`);
  }

  /** The old key and webhook secret work on for `overlap` milliseconds. */
  async rotate(name: string, overlap: number): Promise<Credentials> {
    const { credentials, record } = await this.#issue(name);
    if (await this.store.rotate(name, record, Date.now() + overlap)) return credentials;
    throw noSuchClient(name);
  }

  async setReplyQueues(name: string, patterns: string): Promise<void> {
    if (!(await this.store.setReplyQueues(name, parseReplyQueues(patterns)))) throw noSuchClient(name);
  }

  async remove(name: string): Promise<void> {
    if (!(await this.store.remove(name))) throw noSuchClient(name);
  }

  async list(): Promise<ClientSummary[]> {
    const keys = await this.store.keys();
    return keys
      .filter((key) => key.expiresAt === null)
      .map(({ name, admin, subject, replyQueues, createdAt }) => {
        const oldUntil = Math.max(...keys.filter((key) => key.name === name).map((key) => key.expiresAt ?? 0));
        const oldKeyExpiresAt = oldUntil > Date.now() ? new Date(oldUntil).toISOString() : null;
        return { name, admin, subject, replyQueues, createdAt: new Date(createdAt).toISOString(), oldKeyExpiresAt };
      });
  }

  /** The subject as it is stored. Throws if a client has it, in any spelling. */
  async #freeSubject(text: string): Promise<string> {
    const wanted = parseName(text);
    const key = comparisonKey(wanted);
    const holder = (await this.store.keys()).find(
      ({ subject }) => subject && comparisonKey(parseName(subject)) === key,
    );
    if (!holder) return formatName(wanted);
    throw new DocgateError(
      'CONFLICT',
      `The client "${holder.name}" has this subject. A certificate signs in one client.`,
    );
  }

  async #issue(name: string): Promise<{ credentials: Credentials; record: KeyRecord }> {
    // With 256 random bits there is nothing to guess, so a plain hash is as good as a slow one.
    const apiKey = `dg_${randomBytes(32).toString('base64url')}`;
    const webhookSecret = randomBytes(32).toString('base64');
    return {
      credentials: { name, apiKey, webhookSecret: `whsec_${webhookSecret}` },
      record: { hash: sha256(apiKey).toString('hex'), sealedKey: await this.vault.seal(apiKey), webhookSecret },
    };
  }
}
