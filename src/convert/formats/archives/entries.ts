import { checkLimit } from '../../limits.ts';
import { leftOut } from '../../parts/fate.ts';
import { damaged, toFault } from '../../parts/faults.ts';
import type { FilePart } from '../../parts/part.ts';
import type { Bytes } from '../../parts/workspace.ts';
import type { UnpackContext } from '../format.ts';

/** Anything in an archive but a folder. */
export interface Entry {
  name: string;
  /** As the archive declares it. */
  size: number;
  /** Absent for links and devices, which are never followed. */
  read?: (() => Bytes) | undefined;
}

const LITTER = /(^|\/)(__MACOSX\/.*|\._[^/]*|\.DS_Store|Thumbs\.db|desktop\.ini)$/i;
const NOTHING = new Uint8Array();

/** Stands for whatever came after the damage, where no index says what that was. */
export function restOfArchive(fault: unknown): Entry {
  return {
    name: 'rest of the archive',
    size: 0,
    read(): never {
      throw fault;
    },
  };
}

/** Refuses an archive by what its index declares, before any of it is unpacked. */
export function checkDeclared(entries: { size: number }[], { workspace }: UnpackContext): void {
  const total = entries.reduce((sum, { size }) => sum + size, 0);
  checkLimit(workspace.limits, 'maxParts', entries.length);
  checkLimit(workspace.limits, 'maxUnpacked', total);
}

async function addEntry(archive: FilePart, entry: Entry, { workspace }: UnpackContext): Promise<void> {
  const name = entry.name.replaceAll('\\', '/').replace(/^(\.?\/)+/, '') || 'unnamed';
  const addUnread = async (state: Partial<FilePart>): Promise<void> => {
    const child = await workspace.addChild(archive, name, NOTHING);
    Object.assign(child, { size: entry.size }, state);
  };
  const { read } = entry;
  if (!read) return addUnread({ fate: leftOut('noFile') });
  try {
    const child = await workspace.addChild(archive, name, read());
    if (LITTER.test(name)) child.fate = leftOut('litter');
  } catch (error) {
    const fault = toFault(error);
    if (fault.code === 'LIMIT_EXCEEDED') throw fault;
    await addUnread(LITTER.test(name) ? { fate: leftOut('litter') } : { fault, fate: { kind: 'inArchive' } });
  }
}

/** An entry that cannot be read costs only itself. An archive in which none can be read is at fault as a whole. */
export async function addEntries(
  archive: FilePart,
  entries: Iterable<Entry> | AsyncIterable<Entry>,
  context: UnpackContext,
): Promise<undefined> {
  for await (const entry of entries) await addEntry(archive, entry, context);
  const files = archive.children.filter(({ fate }) => fate?.kind !== 'leftOut');
  if (files.every(({ fault }) => fault)) throw files[0]?.fault ?? damaged('the archive holds no documents');
}
