import { createCipheriv, createDecipheriv, createHash, randomBytes, randomUUID } from 'node:crypto';
import { link, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { systemCode } from '../errors.ts';
import type { Settings } from '../settings.ts';

const CIPHER = 'aes-256-gcm';
const IV_BYTES = 12;
const TAG_BYTES = 16;

export function sha256(text: string | Buffer): Buffer {
  return createHash('sha256').update(text).digest();
}

/** Encrypts with a key that is not in the database: `DOCGATE_SECRET_KEY`, or else a file in the data directory. */
export class Vault {
  readonly #file: string;

  constructor(private readonly settings: Pick<Settings, 'secretKey' | 'dataDir'>) {
    this.#file = join(settings.dataDir, 'secret.key');
  }

  async seal(text: string): Promise<string> {
    if (!this.settings.secretKey) await this.#makeFile();
    const iv = randomBytes(IV_BYTES);
    const cipher = createCipheriv(CIPHER, await this.#key(), iv);
    const sealed = Buffer.concat([cipher.update(text), cipher.final()]);
    return Buffer.concat([iv, cipher.getAuthTag(), sealed]).toString('base64');
  }

  /** Throws where the key is missing, or is not the one that sealed it. */
  async open(sealed: string): Promise<string> {
    const bytes = Buffer.from(sealed, 'base64');
    const decipher = createDecipheriv(CIPHER, await this.#key(), bytes.subarray(0, IV_BYTES), {
      authTagLength: TAG_BYTES,
    });
    decipher.setAuthTag(bytes.subarray(IV_BYTES, IV_BYTES + TAG_BYTES));
    return Buffer.concat([decipher.update(bytes.subarray(IV_BYTES + TAG_BYTES)), decipher.final()]).toString();
  }

  async #key(): Promise<Buffer> {
    return sha256(this.settings.secretKey ?? (await readFile(this.#file, 'utf8')).trim());
  }

  /** Linked into place, so that of two processes one wins and neither reads half a key. */
  async #makeFile(): Promise<void> {
    await mkdir(this.settings.dataDir, { recursive: true, mode: 0o700 });
    const draft = `${this.#file}.${randomUUID()}`;
    await writeFile(draft, randomBytes(32).toString('hex'), { mode: 0o600, flush: true });
    try {
      await link(draft, this.#file);
    } catch (error) {
      if (systemCode(error) !== 'EEXIST') throw error;
    } finally {
      await rm(draft);
    }
  }
}
