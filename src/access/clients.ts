import { createHash, createHmac, timingSafeEqual } from 'node:crypto';
import { isIP } from 'node:net';
import { DocgateError } from '../errors.ts';
import type { Logger } from '../logging.ts';
import type { Settings } from '../settings.ts';
import type { ClientKey } from '../store/client-store.ts';
import { sharedSecret } from '../store/database/secrets.ts';
import { Snapshot } from '../store/snapshot.ts';
import type { Store } from '../store/store.ts';
import { ADMIN, ANONYMOUS, OAUTH_PREFIX, type Caller } from './caller.ts';
import type { Certificates, ShownCertificate } from './certificate.ts';
import type { Issuer } from './oauth.ts';
import { allows, type ReplyQueue } from './reply-queues.ts';
import { sha256, Vault } from './vault.ts';

// The five minutes that the UsernameToken profile suggests, to either side.
const DIGEST_WINDOW = 5 * 60_000;
const JWT = /^[\w-]+\.[\w-]+\.[\w-]*$/;

/** A WS-Security UsernameToken with a password digest. */
export interface Digest {
  name: string;
  nonce: Buffer;
  created: string;
  digest: Buffer;
}

export function isLoopback(host: string): boolean {
  return host === 'localhost' || host === '::1' || host === '[::1]' || (isIP(host) === 4 && host.startsWith('127.'));
}

function unauthorized(
  message: string = 'The client name or API key is wrong, or the key has been rotated out.',
): DocgateError {
  return new DocgateError('UNAUTHORIZED', message);
}

function same(one: Buffer, other: Buffer): boolean {
  return one.length === other.length && timingSafeEqual(one, other);
}

/** Tells who is calling, from whichever credentials a door was shown. Each method throws `UNAUTHORIZED` otherwise. */
export class Clients {
  #issuer: Promise<Issuer> | undefined;
  #certificates: Promise<Certificates> | undefined;

  private constructor(
    private readonly store: Store,
    private readonly stored: Snapshot<ClientKey[]>,
    private readonly rootSecret: Buffer,
    private readonly settings: Settings,
    private readonly log: Logger,
  ) {}

  static async open(store: Store, settings: Settings, log: Logger): Promise<Clients> {
    const rootSecret = await sharedSecret(store.database, 'webhook');
    return new Clients(store, await Snapshot.take(() => store.clients.keys()), rootSecret, settings, log);
  }

  async areConfigured(): Promise<boolean> {
    return Boolean(this.settings.adminKey ?? this.settings.oauthIssuer) || (await this.#keys()).length > 0;
  }

  /** Whether all who can call are on this machine, and so could reach its loopback ports without us. */
  async areLocal(): Promise<boolean> {
    return isLoopback(this.settings.host) && !(await this.areConfigured());
  }

  /** Asked for every request, so that removing the last client does not open a gateway to the network. */
  async admitAnonymous(): Promise<boolean> {
    return (this.settings.allowAnonymous || isLoopback(this.settings.host)) && !(await this.areConfigured());
  }

  /** With `name`, the key must be that client's. */
  async byKey(key: string, name?: string): Promise<Caller> {
    const { adminKey } = this.settings;
    const hash = sha256(key);
    const hex = hash.toString('hex');
    const isAdminKey = adminKey !== undefined && same(hash, sha256(adminKey));
    const found = isAdminKey ? ADMIN : (await this.#keys()).find((known) => known.hash === hex);
    if (found && (!name || name === found.name)) return { name: found.name, admin: found.admin };
    return this.#anonymous();
  }

  /** An API key, or an OAuth 2 token. */
  async byBearer(token: string): Promise<Caller> {
    if (!this.settings.oauthIssuer || !JWT.test(token) || token === this.settings.adminKey) return this.byKey(token);
    this.#issuer ??= import('./oauth.ts').then(({ Issuer }) => new Issuer(this.settings));
    return (await this.#issuer).verify(token);
  }

  async byCertificate(shown: ShownCertificate): Promise<Caller> {
    this.#certificates ??= import('./certificate.ts').then(({ Certificates }) => new Certificates());
    const { name, admin } = (await this.#certificates).holderAmong(await this.#keys(), shown);
    return { name, admin };
  }

  /** For a name that someone else has vouched for, as the broker does for `user_id`. */
  async byName(name: string): Promise<Caller> {
    const found = (await this.#keys()).find((known) => known.name === name);
    return found
      ? { name, admin: found.admin }
      : this.#anonymous(`There is no client "${name}". Send the header api_key.`);
  }

  async byDigest({ name, nonce, created, digest }: Digest): Promise<Caller> {
    if (await this.admitAnonymous()) return ANONYMOUS;
    const madeAt = Date.parse(/(Z|[+-]\d\d:?\d\d)$/i.test(created) ? created : `${created}Z`);
    if (!(Math.abs(Date.now() - madeAt) <= DIGEST_WINDOW)) {
      throw unauthorized(
        "The token's Created time is more than five minutes from ours. Check the clock, and make a new token.",
      );
    }
    const fits = (key: string): boolean =>
      same(digest, createHash('sha1').update(nonce).update(created).update(key).digest());
    if (!(await this.#plainKeysOf(name)).some(fits)) throw unauthorized();
    const nonceHash = sha256(`${name}:${nonce.toString('base64')}`).toString('hex');
    if (!(await this.store.clients.useNonce(nonceHash, madeAt + 2 * DIGEST_WINDOW))) {
      throw unauthorized("The token's nonce has been used before. Make a new token for each request.");
    }
    return name === ADMIN.name ? ADMIN : this.byName(name);
  }

  /** All that sign the client's callbacks now: two during a rotation, none once it is removed. */
  async webhookSecrets(name: string): Promise<Buffer[]> {
    const { webhookSecret } = this.settings;
    if (name === ANONYMOUS.name) {
      return [webhookSecret ? Buffer.from(webhookSecret.slice('whsec_'.length), 'base64') : this.rootSecret];
    }
    // These have no record. Their secret is derived from one that is never handed out.
    if (name === ADMIN.name || name.startsWith(OAUTH_PREFIX)) {
      return [
        createHmac('sha256', await sharedSecret(this.store.database, 'derived'))
          .update(name)
          .digest(),
      ];
    }
    const keys = (await this.#keys()).filter((known) => known.name === name);
    const secrets = keys.flatMap((key) => this.store.database.keyring.tryOpen(key.webhookSecret) ?? []);
    if (keys.length > 0 && secrets.length === 0) {
      throw new DocgateError(
        'CONFLICT',
        `The webhook secret of "${name}" was stored with a secret key that is missing. Bring that key back, or run "docgate clients rotate ${name}".`,
      );
    }
    return secrets.map((secret) => Buffer.from(secret, 'base64'));
  }

  /** Without a name, the sender could be any client that left out its key, so the limits of all apply. */
  async mayReplyTo(name: string | undefined, queues: ReplyQueue[]): Promise<boolean> {
    const senders = (await this.#keys()).filter((known) => name === undefined || known.name === name);
    return senders.every(({ replyQueues }) => queues.every((queue) => allows(replyQueues, queue)));
  }

  /** While there are no clients, credentials mean nothing, and a program that always sends some still works. */
  async #anonymous(otherwise?: string): Promise<Caller> {
    if (await this.admitAnonymous()) return ANONYMOUS;
    throw unauthorized(otherwise);
  }

  async #plainKeysOf(name: string): Promise<string[]> {
    if (name === ADMIN.name) return this.settings.adminKey ? [this.settings.adminKey] : [];
    const vault = new Vault(this.settings);
    const plain: string[] = [];
    for (const { sealedKey } of (await this.#keys()).filter((known) => known.name === name)) {
      await vault.open(sealedKey).then(
        (key) => plain.push(key),
        () =>
          this.log.warn(
            { client: name },
            'key cannot be decrypted: use the DOCGATE_SECRET_KEY it was made with, or rotate it',
          ),
      );
    }
    return plain;
  }

  /** The keys that work now. */
  async #keys(): Promise<ClientKey[]> {
    return (await this.stored.get()).filter(({ expiresAt }) => expiresAt === null || expiresAt > Date.now());
  }
}
