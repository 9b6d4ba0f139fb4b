import { closeSync, createReadStream, openSync, writeFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { crc32 } from 'node:zlib';
import { checkLimit } from '../../limits.ts';
import { damaged } from '../../parts/faults.ts';
import type { FilePart } from '../../parts/part.ts';
import type { UnpackContext } from '../format.ts';
import { addEntries, checkDeclared, locked, type Entry } from './entries.ts';
import { runSevenZip } from './seven-zip-program.ts';

interface Listed {
  name: string;
  size: number;
  /** Empty where the archive has none. */
  crc: string;
  encrypted: boolean;
  special: boolean;
}

/** All entries, one after the other in one file. */
interface Spool {
  path: string;
  /** For each entry that failed, and so may be short: where the next one starts. */
  failures: Map<string, number>;
}

/** Without a password, 7-Zip would ask for one. */
function passwordSwitch({ options }: UnpackContext): string {
  return `-p${options.password || '-'}`;
}

async function list(part: FilePart, context: UnpackContext): Promise<Listed[]> {
  const listed: Listed[] = [];
  let fields = new Map<string, string>();
  let complaints = '';
  const onLine = (line: string): void => {
    const [, key, value = ''] = /^([A-Za-z ]+) = (.*)$/s.exec(line) ?? [];
    if (key) return void fields.set(key, value);
    complaints += line;
    const field = (name: string): string => fields.get(name) ?? '';
    if (fields.has('Size') && field('Folder') !== '+' && !/^[A-Z]*D|(^| )d[r-]/.test(field('Attributes'))) {
      const special = /(^| )[lbcps][r-][w-]/.test(field('Attributes'));
      const encrypted = field('Encrypted') === '+';
      listed.push({ name: field('Path'), size: Number(field('Size')), crc: field('CRC'), encrypted, special });
      checkLimit(context.workspace.limits, 'maxParts', listed.length);
    }
    fields = new Map();
  };
  await runSevenZip(['l', '-slt', '-ba', passwordSwitch(context)], part.path, { onLine });
  onLine('');
  if (/encrypted|password/i.test(complaints)) throw locked(context.options.password);
  if (/error/i.test(complaints)) throw damaged('the index of the archive cannot be read');
  return listed;
}

async function extract(part: FilePart, spool: Spool, context: UnpackContext): Promise<void> {
  const file = openSync(spool.path, 'w');
  let size = 0;
  try {
    await runSevenZip(['x', '-so', passwordSwitch(context)], part.path, {
      onBytes(bytes): void {
        checkLimit(context.workspace.limits, 'maxUnpacked', (size += bytes.length));
        writeFileSync(file, bytes);
      },
      onLine(line): void {
        const name = /^ERROR: .*? : (.*)$/s.exec(line)?.[1];
        if (name !== undefined) spool.failures.set(name, size);
      },
    });
  } finally {
    closeSync(file);
  }
}

async function* bytesOf(file: Listed, spool: Spool, start: number, password?: string): AsyncIterable<Buffer> {
  let [size, crc] = [0, 0];
  const failed = spool.failures.has(file.name);
  if (file.size > 0 && !failed) {
    for await (const chunk of createReadStream(spool.path, { start, end: start + file.size - 1 })) {
      size += (chunk as Buffer).length;
      crc = crc32(chunk as Buffer, crc);
      yield chunk as Buffer;
    }
  }
  if (failed || size !== file.size || (file.crc && crc !== parseInt(file.crc, 16))) {
    throw file.encrypted ? locked(password) : damaged('it cannot be unpacked');
  }
}

/** `names` replace 7-Zip's own, for a ZIP in a code page that it does not know. */
export async function unpack(part: FilePart, context: UnpackContext, names: string[] = []): Promise<undefined> {
  const listed = await list(part, context);
  checkDeclared(listed, context);
  const spool: Spool = { path: context.workspace.newPath(), failures: new Map() };
  try {
    await extract(part, spool, context);
    let next = 0;
    const entries = listed.map((file, index): Entry => {
      const start = next;
      next = spool.failures.get(file.name) ?? start + file.size;
      const name = (names.length === listed.length && names[index]) || file.name || part.name.replace(/\.7z$/i, '');
      const read = (): AsyncIterable<Buffer> => bytesOf(file, spool, start, context.options.password);
      return { name, size: file.size, read: file.special ? undefined : read };
    });
    return await addEntries(part, entries, context);
  } finally {
    await rm(spool.path, { force: true });
  }
}
