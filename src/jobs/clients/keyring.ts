import type { ClientKey, ClientStore } from '../../store/client-store.ts';
import { within } from '../../timing.ts';

/** How long a gateway goes by what it has read, and so how soon a change to the clients holds everywhere. */
export const KEYRING_LIFETIME = 250;
// While the database is away the last reading stands, so that health checks and refusals need not wait for it.
const READ_PATIENCE = 1000;

/** The clients' keys, kept in memory for a moment so that a request costs no query. */
export class Keyring {
  #keys: ClientKey[] = [];
  #readAt = -Infinity;
  #reading: Promise<void> | undefined;

  private constructor(private readonly store: ClientStore) {}

  static async open(store: ClientStore): Promise<Keyring> {
    const keyring = new Keyring(store);
    await keyring.#read();
    return keyring;
  }

  /** The keys that work now. */
  async keys(): Promise<ClientKey[]> {
    if (Date.now() - this.#readAt > KEYRING_LIFETIME) {
      const reading = (): Promise<void> => this.#read().catch(() => undefined);
      this.#reading ??= within(READ_PATIENCE, reading()).finally(() => (this.#reading = undefined));
      await this.#reading;
    }
    return this.#keys.filter(({ expiresAt }) => expiresAt === null || expiresAt > Date.now());
  }

  async #read(): Promise<void> {
    const began = Date.now();
    const keys = await this.store.keys();
    if (began < this.#readAt) return;
    this.#keys = keys;
    this.#readAt = began;
  }
}
