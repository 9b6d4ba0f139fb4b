import type { Database, Queries } from './database/database.ts';
import type { Keyring } from './keys/keyring.ts';

/** What is kept of an API key: enough to recognise it, and an encrypted copy for WS-Security's digest. */
export interface KeyRecord {
  hash: string;
  sealedKey: string;
  /** Sealed by the keyring when it is read. */
  webhookSecret: string;
}

export interface ClientRecord {
  name: string;
  admin: boolean;
  /** Of the certificate that signs this client in, as RFC 4514 spells it. */
  subject: string | null;
  /** Patterns of the queues that its replies may go to. Null allows all. */
  replyQueues: string[] | null;
}

export interface ClientKey extends ClientRecord, KeyRecord {
  createdAt: number;
  /** Set once the key has been rotated out. */
  expiresAt: number | null;
}

async function addKey(
  db: Queries,
  keyring: Keyring,
  client: string,
  { hash, sealedKey, webhookSecret }: KeyRecord,
): Promise<void> {
  await db
    .insertInto('client_keys')
    .values({ hash, client, sealed_key: sealedKey, webhook_secret: keyring.seal(webhookSecret) })
    .execute();
}

function toColumn(replyQueues: string[] | null): string | null {
  return replyQueues === null ? null : JSON.stringify(replyQueues);
}

export class ClientStore {
  constructor(private readonly database: Database) {}

  /** False when the name or the subject is taken. */
  add({ name, admin, subject, replyQueues }: ClientRecord, key: KeyRecord): Promise<boolean> {
    return this.database.transaction(async (db) => {
      const added = await db
        .insertInto('clients')
        .values({ name, admin: Number(admin), subject, reply_queues: toColumn(replyQueues), created_at: Date.now() })
        .onConflict((conflict) => conflict.doNothing())
        .returning('name')
        .executeTakeFirst();
      if (added) await addKey(db, this.database.keyring, name, key);
      return added !== undefined;
    });
  }

  /** Adds a key, and ends all earlier ones by `oldUntil` at the latest. False when there is no such client. */
  rotate(name: string, key: KeyRecord, oldUntil: number): Promise<boolean> {
    return this.database.transaction(async (db) => {
      const ended = await db
        .updateTable('client_keys')
        .set({ expires_at: oldUntil })
        .where('client', '=', name)
        .where((row) => row.or([row('expires_at', 'is', null), row('expires_at', '>', oldUntil)]))
        .returning('hash')
        .execute();
      await db.deleteFrom('client_keys').where('expires_at', '<', Date.now()).execute();
      if (ended.length > 0) await addKey(db, this.database.keyring, name, key);
      return ended.length > 0;
    });
  }

  /** False when there is no such client. */
  async setReplyQueues(name: string, replyQueues: string[] | null): Promise<boolean> {
    const changed = await this.database.run((db) =>
      db
        .updateTable('clients')
        .set({ reply_queues: toColumn(replyQueues) })
        .where('name', '=', name)
        .returning('name')
        .execute(),
    );
    return changed.length > 0;
  }

  async remove(name: string): Promise<boolean> {
    const removed = await this.database.run((db) =>
      db.deleteFrom('clients').where('name', '=', name).returning('name').execute(),
    );
    return removed.length > 0;
  }

  async keys(): Promise<ClientKey[]> {
    const rows = await this.database.run((db) =>
      db
        .selectFrom('client_keys')
        .innerJoin('clients', 'name', 'client')
        .select(['name', 'admin', 'hash', 'sealed_key as sealedKey', 'webhook_secret as webhookSecret'])
        .select(['subject', 'reply_queues as replyQueues', 'created_at as createdAt', 'expires_at as expiresAt'])
        .orderBy('name')
        .execute(),
    );
    return rows.map((row) => ({
      ...row,
      admin: row.admin === 1,
      replyQueues: row.replyQueues ? (JSON.parse(row.replyQueues) as string[]) : null,
    }));
  }

  /** False when any gateway has seen it before. */
  useNonce(hash: string, expiresAt: number): Promise<boolean> {
    return this.database.transaction(async (db) => {
      const added = await db
        .insertInto('nonces')
        .values({ hash, expires_at: expiresAt })
        .onConflict((conflict) => conflict.doNothing())
        .returning('hash')
        .execute();
      await db.deleteFrom('nonces').where('expires_at', '<', Date.now()).execute();
      return added.length > 0;
    });
  }
}
