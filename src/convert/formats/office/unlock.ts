// Decrypts locked OOXML and Word 97 files ([MS-OFFCRYPTO]) and OpenDocument, so that they can be read and prepared like
// any other. The older workbooks and presentations are left as they are, and so is a file with a wrong password.
import { open, readFile, writeFile } from 'node:fs/promises';
import { isSystemError } from '../../damage.ts';
import { isOoxml, ODF } from '../../detect/names.ts';
import { declaredSize, readZipDirectory, readZipEntry, type ReadAt } from '../../detect/zip.ts';
import { checkLimit, rethrowLimit } from '../../limits.ts';
import type { FilePart } from '../../parts/part.ts';
import { passwordsOf } from '../../parts/passwords.ts';
import type { FormatContext } from '../format.ts';
import { editPackage } from './package.ts';

const COMPOUND_FILE = 'd0cf11e0';
const ZIP = '504b0304';
const WORD_STREAMS = ['/WordDocument', '/0Table', '/1Table', '/Data'];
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

/** What a ZIP says that it unpacks to, and 0 for any other file. Whether that can be read is for LibreOffice to say. */
export function unpackedSize(path: string): Promise<number> {
  return withFile(path, async (read, size) =>
    (await read(0, 4)).toString('hex') === ZIP ? declaredSize(read, size).catch(() => 0) : 0,
  );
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

/** Gives back `bytes` itself where the file is not locked. */
async function decryptWord(bytes: Buffer, password: string): Promise<Buffer> {
  const [{ default: cfb }, { default: officeCrypto }] = await Promise.all([import('cfb'), import('officecrypto-tool')]);
  if (!officeCrypto.isEncrypted(bytes)) return bytes;
  const file = cfb.read(bytes, { type: 'buffer' });
  const plain = cfb.read(await officeCrypto.decrypt(bytes, { password }), { type: 'buffer' });
  // The library drops embedded objects, so its streams go back into the file that has them.
  for (const name of WORD_STREAMS) {
    const [stream, decrypted] = [cfb.find(file, name), cfb.find(plain, name)];
    if (stream && decrypted) stream.content = decrypted.content;
  }
  return cfb.write(file, { type: 'buffer' }) as Buffer;
}

/** What cannot be decrypted here is left to LibreOffice, which tells a wrong password from damage. */
function leaveLocked(error: unknown): undefined {
  rethrowLimit(error);
  if (isSystemError(error)) throw error;
  return undefined;
}

async function withFirstThatOpens<T>(
  passwords: string[],
  decrypt: (password: string) => Promise<T>,
): Promise<T | undefined> {
  for (const password of passwords) {
    const plain = await decrypt(password).catch(leaveLocked);
    if (plain) return plain;
  }
  return undefined;
}

async function unlockOpenDocument(path: string, { options, workspace }: Context): Promise<string | undefined> {
  if (!(await withFile(path, isLockedOpenDocument).catch(() => false))) return path;
  const { decryptOpenDocument } = await import('./unlock-open-document.ts');
  const copy = await withFirstThatOpens(passwordsOf(options), (password) =>
    editPackage(path, workspace, (contents) => decryptOpenDocument(contents, password, workspace.limits)),
  );
  return copy === path ? undefined : copy;
}

async function unlock({ path, mediaType }: FilePart, context: Context): Promise<string | undefined> {
  const { options, workspace } = context;
  if (mediaType.startsWith(ODF)) return unlockOpenDocument(path, context);
  const passwords = passwordsOf(options);
  const mayBeLockedWord = mediaType === 'application/msword' && passwords.length > 0;
  if (!(mayBeLockedWord || isOoxml(mediaType)) || !(await isCompoundFile(path))) return path;
  const bytes = await readFile(path);
  const plain = mayBeLockedWord
    ? await withFirstThatOpens(passwords, (password) => decryptWord(bytes, password))
    : await withFirstThatOpens([...passwords, DEFAULT_PASSWORD], (password) => decryptOoxml(bytes, password));
  if (!plain) return undefined;
  if (plain === bytes) return path;
  const copy = workspace.newPath();
  await writeFile(copy, plain);
  checkLimit(workspace.limits, 'maxUnpacked', await unpackedSize(copy));
  return copy;
}

/**
 * The path at which an Office file can be read: its own if it is not locked, or else that of a decrypted copy, which
 * is made once. Undefined where only LibreOffice can open it, or no password is right.
 */
export function unlockedCopy(part: FilePart, context: Context): Promise<string | undefined> {
  const copy = copies.get(part) ?? unlock(part, context);
  copies.set(part, copy);
  return copy;
}
