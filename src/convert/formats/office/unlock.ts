// Decrypts locked OOXML files ([MS-OFFCRYPTO], standard and agile encryption), so that they can be read and prepared
// like any other. A wrong password is left for LibreOffice to refuse.
import { open, readFile, writeFile } from 'node:fs/promises';
import { isOoxml, ODF } from '../../detect/names.ts';
import { declaredSize, readZipDirectory, readZipEntry, type ReadAt } from '../../detect/zip.ts';
import { checkLimit } from '../../limits.ts';
import type { FilePart } from '../../parts/part.ts';
import type { FormatContext } from '../format.ts';

const COMPOUND_FILE = 'd0cf11e0';
// Excel locks a workbook with this password where the user has only protected its structure.
const DEFAULT_PASSWORD = 'VelvetSweatshop';
// Office hashes a password 100,000 times. A file that asks for far more goes to LibreOffice, which has a time limit.
const MAX_HASH_ROUNDS = 500_000;

type Context = Pick<FormatContext, 'options' | 'workspace'>;

const copies = new WeakMap<FilePart, Promise<string | undefined>>();

export async function withFile<T>(path: string, use: (read: ReadAt, size: number) => Promise<T>): Promise<T> {
  const file = await open(path);
  const read: ReadAt = async (position, length) => {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(length), 0, length, position);
    return buffer.subarray(0, bytesRead);
  };
  try {
    return await use(read, (await file.stat()).size);
  } finally {
    await file.close();
  }
}

export function isCompoundFile(path: string): Promise<boolean> {
  return withFile(path, async (read) => (await read(0, 4)).toString('hex') === COMPOUND_FILE);
}

async function isLockedOpenDocument(read: ReadAt, size: number): Promise<boolean> {
  const manifest = (await readZipDirectory(read, size)).get('meta-inf/manifest.xml');
  return manifest !== undefined && (await readZipEntry(read, manifest)).includes('encryption-data');
}

async function decryptOoxml(bytes: Buffer, password: string): Promise<Buffer | undefined> {
  const [{ default: cfb }, { default: officeCrypto }] = await Promise.all([import('cfb'), import('officecrypto-tool')]);
  const info = cfb.find(cfb.read(bytes, { type: 'buffer' }), '/EncryptionInfo');
  if (!info) return undefined;
  const rounds = [
    ...Buffer.from(info.content)
      .toString('latin1')
      .matchAll(/spinCount\s*=\s*["']([^"']*)/g),
  ];
  if (!rounds.every(([, count]) => Number(count) <= MAX_HASH_ROUNDS)) return undefined;
  return officeCrypto.decrypt(bytes, { password });
}

async function unlock({ path, mediaType }: FilePart, { options, workspace }: Context): Promise<string | undefined> {
  if (mediaType.startsWith(ODF)) {
    const isLocked = await withFile(path, isLockedOpenDocument).catch(() => false);
    return isLocked ? undefined : path;
  }
  if (!isOoxml(mediaType) || !(await isCompoundFile(path))) return path;
  const bytes = await readFile(path);
  const plain = await decryptOoxml(bytes, options.password || DEFAULT_PASSWORD).catch(() => undefined);
  if (!plain) return undefined;
  const copy = workspace.newPath();
  await writeFile(copy, plain);
  checkLimit(workspace.limits, 'maxUnpacked', await withFile(copy, declaredSize).catch(() => 0));
  return copy;
}

/**
 * The path at which an Office file can be read: its own if it is not locked, or else that of a decrypted copy, which
 * is made once. Undefined where only LibreOffice can open it, or the password is wrong.
 */
export function unlockedCopy(part: FilePart, context: Context): Promise<string | undefined> {
  const copy = copies.get(part) ?? unlock(part, context);
  copies.set(part, copy);
  return copy;
}
