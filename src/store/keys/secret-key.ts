// AES-256-GCM with a random IV for each value (NIST SP 800-38D). The key is the SHA-256 of the text that names it.
import { createCipheriv, createDecipheriv, createHash, createHmac, randomBytes, randomUUID } from 'node:crypto';
import { link, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { systemCode } from '../../errors.ts';

const CIPHER = 'aes-256-gcm';
const IV_BYTES = 12;
const TAG_BYTES = 16;
const KEY_FILE = 'secret.key';

/** A key that is not in the database: `DOCGATE_SECRET_KEY`, or the file `secret.key` in the data directory. */
export class SecretKey {
  /** Tells keys apart, and may be stored and shown. */
  readonly id: string;
  readonly #bytes: Buffer;

  constructor(text: string) {
    this.#bytes = createHash('sha256').update(text).digest();
    this.id = this.digest('key id').slice(0, 12);
  }

  /** A hash that only a holder of the key can test a guess against. */
  digest(text: string): string {
    return createHmac('sha256', this.#bytes).update(text).digest('hex');
  }

  encrypt(text: string): string {
    const iv = randomBytes(IV_BYTES);
    const cipher = createCipheriv(CIPHER, this.#bytes, iv);
    const encrypted = Buffer.concat([cipher.update(text), cipher.final()]);
    return Buffer.concat([iv, cipher.getAuthTag(), encrypted]).toString('base64');
  }

  /** Gives nothing for what another key encrypted, or what has been changed. */
  decrypt(encrypted: string): string | undefined {
    const bytes = Buffer.from(encrypted, 'base64');
    try {
      const decipher = createDecipheriv(CIPHER, this.#bytes, bytes.subarray(0, IV_BYTES), { authTagLength: TAG_BYTES });
      decipher.setAuthTag(bytes.subarray(IV_BYTES, IV_BYTES + TAG_BYTES));
      return Buffer.concat([decipher.update(bytes.subarray(IV_BYTES + TAG_BYTES)), decipher.final()]).toString();
    } catch {
      return undefined;
    }
  }
}

export async function readKeyFile(dataDir: string): Promise<SecretKey | undefined> {
  try {
    const text = (await readFile(join(dataDir, KEY_FILE), 'utf8')).trim();
    // An empty file would be a key that everybody knows.
    return text ? new SecretKey(text) : undefined;
  } catch (error) {
    if (systemCode(error) === 'ENOENT' || systemCode(error) === 'ENOTDIR') return undefined;
    throw error;
  }
}

/** A new file is linked into place, so that of two processes one wins and neither reads half a key. */
export async function readOrMakeKeyFile(dataDir: string): Promise<SecretKey> {
  const existing = await readKeyFile(dataDir);
  if (existing) return existing;
  await mkdir(dataDir, { recursive: true, mode: 0o700 });
  const file = join(dataDir, KEY_FILE);
  const draft = `${file}.${randomUUID()}`;
  await writeFile(draft, randomBytes(32).toString('hex'), { mode: 0o600, flush: true });
  try {
    await link(draft, file);
  } catch (error) {
    if (systemCode(error) !== 'EEXIST') throw error;
  } finally {
    await rm(draft);
  }
  const made = await readKeyFile(dataDir);
  if (!made) throw new Error(`${file} is empty. Restore it from a backup, or remove it.`);
  return made;
}
