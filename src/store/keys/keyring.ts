import { DocgateError } from '../../errors.ts';
import type { Settings } from '../../settings.ts';
import { readKeyFile, readOrMakeKeyFile, SecretKey } from './secret-key.ts';

// "sealed:KEY_ID:CIPHERTEXT". No value in the clear begins so: those are JSON, base64 or a checked template.
const SEALED = /^sealed:([0-9a-f]{12}):/;

export function isSealed(stored: string): boolean {
  return SEALED.test(stored);
}

/** A stored secret was encrypted with a key that this process does not have. */
export class MissingKeyError extends DocgateError {
  constructor(subject: string) {
    super(
      'CONFLICT',
      `${subject} cannot be decrypted: this process lacks the secret key that it was stored with. "docgate doctor" tells the operator how to go on.`,
    );
  }
}

/** How the database wants its secrets written. */
export interface Sealing {
  /** Unset until the database has been given a key. */
  keyId: string | undefined;
  /** False while a running process lacks that key. What a worker needs for a job then stays in the clear. */
  forWorkers: boolean;
}

type KeySettings = Pick<Settings, 'secretKey' | 'dataDir' | 'databaseUrl'>;

/** The keys that this process has. It seals with the database's key, and opens with any. */
export class Keyring {
  sealing: Sealing = { keyId: undefined, forWorkers: false };
  readonly given: SecretKey | undefined;

  private constructor(
    private readonly settings: KeySettings,
    public file: SecretKey | undefined,
  ) {
    this.given = settings.secretKey ? new SecretKey(settings.secretKey) : undefined;
  }

  static async load(settings: KeySettings): Promise<Keyring> {
    return new Keyring(settings, await readKeyFile(settings.dataDir));
  }

  /** The key that this process would give the database. In a cluster a file is no such key, as others lack it. */
  get own(): SecretKey | undefined {
    return this.given ?? (this.settings.databaseUrl ? undefined : this.file);
  }

  /** The database's key, if it has one and this process holds it. */
  get current(): SecretKey | undefined {
    return this.#withId(this.sealing.keyId);
  }

  get lacksKey(): boolean {
    return this.sealing.keyId !== undefined && !this.current;
  }

  /** Makes `secret.key` for a gateway on SQLite that has no key yet. */
  async provide(): Promise<void> {
    if (!this.own && !this.settings.databaseUrl) this.file = await readOrMakeKeyFile(this.settings.dataDir);
  }

  /** Gives the text as it is where there is no key to seal with. */
  seal(text: string): string {
    const key = this.current;
    return key ? `sealed:${key.id}:${key.encrypt(text)}` : text;
  }

  sealForWorkers(text: string): string {
    return this.sealing.forWorkers ? this.seal(text) : text;
  }

  /** Takes what is in the clear too. Gives nothing where the key is missing. */
  tryOpen(stored: string): string | undefined {
    const match = SEALED.exec(stored);
    return match ? this.#withId(match[1])?.decrypt(stored.slice(match[0].length)) : stored;
  }

  /** `subject` names the secret in the error. */
  open(stored: string, subject: string): string {
    const text = this.tryOpen(stored);
    if (text === undefined) throw new MissingKeyError(subject);
    return text;
  }

  /** The stored value as it would be written now. One that cannot be opened stays, since its key may yet be found. */
  reseal(stored: string, { forWorkers = false }: { forWorkers?: boolean } = {}): string {
    const inClear = forWorkers && !this.sealing.forWorkers;
    if (!this.current || (!inClear && stored.startsWith(`sealed:${this.current.id}:`))) return stored;
    const text = this.tryOpen(stored);
    if (text === undefined) return stored;
    return inClear ? text : this.seal(text);
  }

  #withId(id: string | undefined): SecretKey | undefined {
    return [this.given, this.file].find((key) => key !== undefined && key.id === id);
  }
}
