// Decrypts an OpenDocument package (OpenDocument 1.3, part 2, section 3.4): AES with a key from PBKDF2, entry by entry.
// It leaves out Blowfish, which files before version 1.2 use, and keys from Argon2 or OpenPGP.
import { createDecipheriv, createHash, pbkdf2 } from 'node:crypto';
import { promisify } from 'node:util';
import { inflateRawSync } from 'node:zlib';
import { checkLimit, type Limits } from '../../limits.ts';
import type { Package } from './package.ts';
import { applyEdits, childAt, elementsOf, replace, type Element } from './xml-edits.ts';

const MANIFEST = 'META-INF/manifest.xml';
// LibreOffice hashes the password 100,000 times for each entry. This allows for 300 entries.
const MAX_HASH_ROUNDS = 30_000_000;

function settingsOf(encryption: Element, name: string): Element['attributes'] {
  return childAt(encryption, name)?.attributes ?? {};
}

async function decryptEntry(bytes: Buffer, encryption: Element, password: string, size: number): Promise<Buffer> {
  const algorithm = settingsOf(encryption, 'algorithm');
  const derivation = settingsOf(encryption, 'key-derivation');
  const bits = /#aes(128|192|256)-cbc$/.exec(algorithm['algorithm-name'] ?? '')?.[1];
  if (!bits) throw new Error('The cipher is not AES.');
  const hash = settingsOf(encryption, 'start-key-generation')['start-key-generation-name'] ?? '';
  const startKey = createHash(hash.endsWith('sha256') ? 'sha256' : 'sha1')
    .update(password)
    .digest();
  const salt = Buffer.from(derivation.salt ?? '', 'base64');
  const key = await promisify(pbkdf2)(startKey, salt, Number(derivation['iteration-count']), Number(bits) / 8, 'sha1');
  const vector = Buffer.from(algorithm['initialisation-vector'] ?? '', 'base64');
  // The padding is random, and follows the end of the compressed data.
  const packed = createDecipheriv(`aes-${bits}-cbc`, key, vector).setAutoPadding(false).update(bytes);
  const plain = inflateRawSync(packed, { maxOutputLength: Math.max(1, size) });
  if (plain.length !== size) throw new Error('The password is wrong.');
  return plain;
}

/** Throws where it cannot, as for a wrong password. */
export async function decryptOpenDocument(contents: Package, password: string, limits: Limits): Promise<void> {
  const manifest = (await contents.readXml(MANIFEST)) ?? '';
  const encryptions = elementsOf(manifest).filter(({ name }) => name === 'encryption-data');
  if (encryptions.length === 0) throw new Error('The manifest cannot be read.');
  let unpacked = 0;
  let rounds = 0;
  for (const encryption of encryptions) {
    const { 'full-path': name = '', size } = encryption.parent?.attributes ?? {};
    unpacked += Number(size) || 0;
    rounds += Number(settingsOf(encryption, 'key-derivation')['iteration-count']);
    checkLimit(limits, 'maxUnpacked', unpacked);
    if (rounds > MAX_HASH_ROUNDS) throw new Error('The keys take too long to make.');
    const bytes = await contents.read(name);
    if (bytes) contents.write(name, await decryptEntry(bytes, encryption, password, Number(size) || 0));
  }
  const removals = encryptions.map((encryption) => replace(encryption));
  contents.write(MANIFEST, applyEdits(manifest, removals));
}
