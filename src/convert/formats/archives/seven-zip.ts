import { createReadStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import { crc32 } from 'node:zlib';
import { checkLimit } from '../../limits.ts';
import { damaged } from '../../parts/faults.ts';
import type { FilePart } from '../../parts/part.ts';
import { locked, triesOf } from '../../parts/passwords.ts';
import type { UnpackContext } from '../format.ts';
import { addEntries, checkDeclared, restOfArchive, type Entry } from './entries.ts';
import { runSevenZip } from './seven-zip-program.ts';
import { Spool } from './spool.ts';

interface Listed {
  name: string;
  size: number;
  /** Empty where the archive has none. */
  crc: string;
  encrypted: boolean;
  special: boolean;
  /** Set once it has been unpacked whole. */
  place?: { spool: Spool; start: number };
}

/** Without a password, 7-Zip would ask for one. */
function passwordSwitch(password: string | undefined): string {
  return `-p${password ?? '-'}`;
}

/** Nothing for a folder. */
function toListed(fields: Map<string, string>): Listed | undefined {
  const field = (name: string): string => fields.get(name) ?? '';
  if (!fields.has('Size') || field('Folder') === '+' || /^[A-Z]*D|(^| )d[r-]/.test(field('Attributes'))) return;
  const isLink = Boolean(field('Symbolic Link') || field('Hard Link'));
  return {
    name: field('Path'),
    size: Number(field('Size')),
    crc: field('CRC'),
    encrypted: field('Encrypted') === '+',
    special: isLink || /(^| )[lbcps][r-][w-]/.test(field('Attributes')),
  };
}

/** Nothing where the index is locked, and the password does not open it. */
async function list(
  part: FilePart,
  password: string | undefined,
  context: UnpackContext,
): Promise<Listed[] | undefined> {
  const files: Listed[] = [];
  let fields = new Map<string, string>();
  let complaints = '';
  const onLine = (line: string): void => {
    const [, key, value = ''] = /^([A-Za-z ]+) = (.*)$/s.exec(line) ?? [];
    if (key) return void fields.set(key, value);
    complaints += line;
    const file = toListed(fields);
    if (file) checkLimit(context.workspace.limits, 'maxParts', files.push(file));
    fields = new Map();
  };
  await runSevenZip(['l', '-slt', '-ba', passwordSwitch(password)], part.path, { onLine });
  onLine('');
  if (/encrypted|password/i.test(complaints)) return undefined;
  if (/error/i.test(complaints)) throw damaged('the index of the archive cannot be read');
  return files;
}

/** With the passwords that are left to try on its files. */
async function openIndex(
  part: FilePart,
  context: UnpackContext,
): Promise<{ files: Listed[]; tries: (string | undefined)[] }> {
  const tries = triesOf(context.options);
  for (const [at, password] of tries.entries()) {
    const files = await list(part, password, context);
    if (files) return { files, tries: tries.slice(at) };
  }
  throw locked('file', context.options);
}

/** Places the files that this spool is the first to hold whole. Answers whether there are any. */
function placeIn(spool: Spool, files: Listed[]): boolean {
  let start = 0;
  for (const file of files) {
    const afterFailure = spool.failures.get(file.name);
    if (afterFailure === undefined && start + file.size <= spool.size) file.place ??= { spool, start };
    start = afterFailure ?? start + file.size;
  }
  return files.some(({ place }) => place?.spool === spool);
}

async function* bytesOf(file: Listed, { options }: UnpackContext): AsyncIterable<Buffer> {
  let crc = 0;
  if (file.place && file.size > 0) {
    const { spool, start } = file.place;
    for await (const chunk of createReadStream(spool.path, { start, end: start + file.size - 1 })) {
      crc = crc32(chunk as Buffer, crc);
      yield chunk as Buffer;
    }
  }
  if (!file.place || (file.crc && crc !== parseInt(file.crc, 16))) {
    throw file.encrypted ? locked('file', options) : damaged('it cannot be unpacked');
  }
}

/** `names` replace 7-Zip's own, for a ZIP in a code page that it does not know. */
export async function unpack(part: FilePart, context: UnpackContext, names: string[] = []): Promise<undefined> {
  const { workspace } = context;
  const { files, tries } = await openIndex(part, context);
  checkDeclared(files, context);
  const spools: Spool[] = [];
  try {
    // Each file may have a password of its own, and 7-Zip takes one at a time.
    let held = 0;
    for (const password of tries) {
      const spool = new Spool(workspace.newPath());
      spools.push(spool);
      await spool.fill(part.path, [passwordSwitch(password)], workspace.limits, held);
      if (placeIn(spool, files)) held += spool.size;
      else await rm(spool.path);
      if (files.every(({ place, encrypted }) => place !== undefined || !encrypted)) break;
    }
    const entries = files.map((file, index): Entry => {
      const name = (names.length === files.length && names[index]) || file.name || part.name.replace(/\.7z$/i, '');
      const read = (): AsyncIterable<Buffer> => bytesOf(file, context);
      return { name, size: file.size, read: file.special ? undefined : read };
    });
    if (spools.at(-1)?.breaksOff)
      entries.push(restOfArchive(damaged('the archive breaks off, or is one volume of several')));
    return await addEntries(part, entries, context);
  } finally {
    for (const { path } of spools) await rm(path, { force: true });
  }
}
