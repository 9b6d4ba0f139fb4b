import { createHash } from 'node:crypto';
import type { Settings } from '../settings.ts';
import { readKeyFile, readOrMakeKeyFile, SecretKey } from '../store/keys/secret-key.ts';

export function sha256(text: string | Buffer): Buffer {
  return createHash('sha256').update(text).digest();
}

/** Encrypts API keys. Unlike the keyring it never leaves one in the clear, even where no other process can read it. */
export class Vault {
  readonly #given: SecretKey | undefined;

  constructor(private readonly settings: Pick<Settings, 'secretKey' | 'dataDir'>) {
    this.#given = settings.secretKey ? new SecretKey(settings.secretKey) : undefined;
  }

  async seal(text: string): Promise<string> {
    return (this.#given ?? (await readOrMakeKeyFile(this.settings.dataDir))).encrypt(text);
  }

  /** Throws where the key is missing, or is not the one that sealed it. */
  async open(sealed: string): Promise<string> {
    const text = this.#given?.decrypt(sealed) ?? (await readKeyFile(this.settings.dataDir))?.decrypt(sealed);
    if (text === undefined) throw new Error('The API key was encrypted with another secret key.');
    return text;
  }
}
