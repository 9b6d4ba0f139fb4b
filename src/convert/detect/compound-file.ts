import type { ReadAt } from './zip.ts';

const ENTRY_BYTES = 128;
const HEADER_FAT_SECTORS = 109;
// Numbers from here on mark the end of a chain or a missing entry.
const FIRST_MARK = 0xfffffffa;
// The telling streams are among a few dozen; the bound ends loops in a damaged file.
const MAX_STEPS = 20_000;

export const ENCRYPTED_OOXML = 'encrypted';

const BY_STREAM: [RegExp, string][] = [
  [/^__(substg1\.0_|properties_version1\.0|nameid_version1\.0)/i, 'application/vnd.ms-outlook'],
  [/^EncryptedPackage$/i, ENCRYPTED_OOXML],
  [/^WordDocument$/i, 'application/msword'],
  [/^(Workbook|Book)$/i, 'application/vnd.ms-excel'],
  [/^PowerPoint Document$/i, 'application/vnd.ms-powerpoint'],
];

async function readDirectory(read: ReadAt): Promise<Buffer> {
  const header = await read(0, 512);
  const size = header.readUInt16LE(30) === 12 ? 4096 : 512;
  const perSector = size / 4;
  const word = async (sector: number, index: number): Promise<number> =>
    (await read((sector + 1) * size + 4 * index, 4)).readUInt32LE();
  let steps = 0;
  const fatSector = async (index: number): Promise<number> => {
    if (index < HEADER_FAT_SECTORS) return header.readUInt32LE(76 + 4 * index);
    let [sector, rest] = [header.readUInt32LE(68), index - HEADER_FAT_SECTORS];
    for (; rest >= perSector - 1 && steps++ < MAX_STEPS; rest -= perSector - 1) {
      sector = await word(sector, perSector - 1);
    }
    return word(sector, rest);
  };
  const sectors = new Map<number, Buffer>();
  for (let at = header.readUInt32LE(48); at < FIRST_MARK && !sectors.has(at) && steps++ < MAX_STEPS;) {
    sectors.set(at, await read((at + 1) * size, size));
    at = await word(await fatSector(Math.floor(at / perSector)), at % perSector);
  }
  return Buffer.concat([...sectors.values()]);
}

/** Only the top level counts: a letter may hold a workbook, and a mail either. */
function topLevelNames(directory: Buffer): string[] {
  const names: string[] = [];
  const entries = new Set([directory.readUInt32LE(76)]);
  for (const index of entries) {
    const entry = directory.subarray(index * ENTRY_BYTES, (index + 1) * ENTRY_BYTES);
    if (entry.length < ENTRY_BYTES) continue;
    names.push(entry.toString('utf16le', 0, 64).split('\0', 1).join(''));
    entries.add(entry.readUInt32LE(68)).add(entry.readUInt32LE(72));
  }
  return names;
}

/** Outlook, the older Office formats and locked newer ones share one container, the compound file. */
export async function cfbType(read: ReadAt): Promise<string | undefined> {
  const names = topLevelNames(await readDirectory(read));
  return BY_STREAM.find(([stream]) => names.some((name) => stream.test(name)))?.[1];
}
