import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { DocgateError } from '../../errors.ts';
import type { Logger } from '../../logging.ts';
import type { Database } from '../database/database.ts';
import { addSecret, readSecret, setSecret } from '../database/secrets.ts';
import type { Keyring } from './keyring.ts';
import { CLIENT_COLUMNS, reseal, SETUP_COLUMNS } from './reseal.ts';

export const KEY_CHECK_EVERY = 3000;
const STALE_AFTER = 5 * KEY_CHECK_EVERY;
// By then every process of a cluster has heard of a change, and writes the new way.
const SETTLED_AFTER = 3 * KEY_CHECK_EVERY;

type Role = 'gateway' | 'worker';

/** A running process, and the key that it was given. */
interface Holder {
  name: string;
  keyId: string | null;
}

/** Keeps the processes of a database agreed on its secret key. It gets one only when all that run have the same. */
export class KeyKeeper {
  readonly #id = randomUUID();
  readonly #keyring: Keyring;
  #holders: Holder[] = [];
  #reported: string | undefined;
  #unsettled: { state: string; since: number } | undefined;

  constructor(
    private readonly database: Database,
    private readonly log: Logger,
  ) {
    this.#keyring = database.keyring;
  }

  /** Learns the database's key, and who lacks it. */
  async read(): Promise<void> {
    const keyId = await this.database.run((db) => readSecret(db, 'key'));
    this.#holders = await this.#readHolders();
    this.#keyring.sealing = { keyId, forWorkers: this.#without(keyId).length === 0 };
  }

  /** A gateway without the database's key could sign nothing, so it does not start. Most jobs need no key of a worker. */
  async join(role: Role): Promise<void> {
    if (role === 'gateway') {
      if (this.#keyring.lacksKey) throw new DocgateError('CONFLICT', this.#missingKeyMessage());
      await this.#keyring.provide();
    }
    await this.check(role);
    if (role === 'gateway') await this.resealStored();
  }

  async leave(): Promise<void> {
    if (!this.database.locksRows) return;
    await this.database.write((db) => db.deleteFrom('key_holders').where('id', '=', this.#id).execute());
  }

  /** Tells the others which key this process has, and follows any change. */
  async check(role: Role): Promise<void> {
    await this.#announce(role);
    await this.read();
    if (role === 'gateway') await this.#offerOwnKey();
    const lack = this.lack();
    if (lack && lack !== this.#reported) {
      if (this.#keyring.lacksKey) this.log.error({ remedy: lack }, 'secret key missing');
      else this.log.warn({ remedy: lack }, 'secrets not encrypted');
    }
    this.#reported = lack;
  }

  /** Brings what is stored in line with the key. The large tables are gone through only after a change. */
  async resealStored(): Promise<void> {
    const { current, sealing } = this.#keyring;
    if (!current) return;
    // "docgate clients" may have run without the key.
    await reseal(this.database, SETUP_COLUMNS);
    const state = `${current.id} ${sealing.forWorkers ? 'all' : 'not for workers'}`;
    const applied = await this.database.run((db) => readSecret(db, 'key-applied'));
    if (applied === state && !this.#unsettled) return;
    if (this.#unsettled?.state !== state) this.#unsettled = { state, since: Date.now() };
    const settled = !this.database.locksRows || Date.now() - this.#unsettled.since > SETTLED_AFTER;
    // Noted first, so that a pass which is broken off is made again.
    await this.database.write((db) => setSecret(db, 'key-applied', 'under way'));
    await reseal(this.database, CLIENT_COLUMNS);
    await this.database.scrub();
    if (!settled) return;
    await this.database.write((db) => setSecret(db, 'key-applied', state));
    this.#unsettled = undefined;
    this.log.info({ keyId: current.id, forWorkers: sealing.forWorkers }, 'stored secrets encrypted');
  }

  /** What keeps secrets from being encrypted or read, and what to do about it. */
  lack(): string | undefined {
    const { own, lacksKey, sealing } = this.#keyring;
    if (lacksKey) return this.#missingKeyMessage();
    const remedy = 'Give every gateway and worker the same DOCGATE_SECRET_KEY.';
    const others = this.#without(sealing.keyId ?? own?.id).join(', ');
    if (sealing.keyId) {
      if (!others) return undefined;
      return `Job passwords are stored unencrypted while these lack the key ${sealing.keyId}: ${others}. ${remedy}`;
    }
    const exposed = 'Webhook secrets, passwords and callback credentials are stored unencrypted';
    if (!own && this.database.locksRows) return `${exposed}, since this process has no shared key. ${remedy}`;
    return others ? `${exposed} while these lack this process's key: ${others}. ${remedy}` : undefined;
  }

  /** The running processes that have the database's key. */
  holdersOfKey(): string[] {
    return this.#holders.filter(({ keyId }) => keyId === this.#keyring.sealing.keyId).map(({ name }) => name);
  }

  #missingKeyMessage(): string {
    const { given, file, sealing } = this.#keyring;
    const held = [given && `DOCGATE_SECRET_KEY is ${given.id}`, file && `secret.key is ${file.id}`].filter(Boolean);
    return [
      `The database's secrets are encrypted with the key ${sealing.keyId},`,
      `but ${held.join(' and ') || 'this process has no key'}. Nothing is lost.`,
      'Set DOCGATE_SECRET_KEY to that key, or put its file secret.key into the data directory.',
      'If it is gone for good, run "docgate doctor --forget-key".',
    ].join(' ');
  }

  #without(keyId: string | undefined): string[] {
    return [...new Set(this.#holders.filter((holder) => holder.keyId !== keyId).map(({ name }) => name))];
  }

  /** Makes this process's key the database's, if all have it. An earlier key must be at hand to read what is there. */
  async #offerOwnKey(): Promise<void> {
    const { own, lacksKey, sealing } = this.#keyring;
    if (!own || lacksKey || own.id === sealing.keyId || this.#without(own.id).length > 0) return;
    await this.database.write<unknown>((db) => (sealing.keyId ? setSecret : addSecret)(db, 'key', own.id));
    await this.read();
  }

  async #announce(role: Role): Promise<void> {
    // SQLite has one process.
    if (!this.database.locksRows) return;
    const { own, current } = this.#keyring;
    const key_id = (own ?? current)?.id ?? null;
    const columns = { name: `${role} on ${hostname()}`, key_id, seen_at: this.database.clock() };
    await this.database.run(async (db) => {
      await db
        .insertInto('key_holders')
        .values({ id: this.#id, ...columns })
        .onConflict((conflict) => conflict.column('id').doUpdateSet(columns))
        .execute();
      await db.deleteFrom('key_holders').where('seen_at', '<', this.database.clock(-STALE_AFTER)).execute();
    });
  }

  async #readHolders(): Promise<Holder[]> {
    if (!this.database.locksRows) return [];
    const cutoff = this.database.clock(-STALE_AFTER);
    return this.database.run(async (db) => {
      const holders: Holder[] = await db
        .selectFrom('key_holders')
        .select(['name', 'key_id as keyId'])
        .where('seen_at', '>=', cutoff)
        .orderBy('name')
        .execute();
      const older = await db
        .selectFrom('workers')
        .select('id')
        .where('knows_keys', '=', 0)
        .where('seen_at', '>=', cutoff)
        .executeTakeFirst();
      return older ? [...holders, { name: 'a process of an earlier release', keyId: null }] : holders;
    });
  }
}
