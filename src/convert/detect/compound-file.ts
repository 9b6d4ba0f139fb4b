// Tells what a compound file holds by the names at its top level ([MS-CFB], sections 2.2 to 2.6). Outlook, the older
// Office formats and locked newer ones all share this container. No stream is read.
import { COMPOUND_FILE } from './names.ts';
import type { ReadAt } from './zip.ts';

// Where the fields lie in the header and in an entry of the directory.
const HEADER = { sectorShift: 30, firstDirectorySector: 48, firstIndexSector: 68, fatSectors: 76, bytes: 512 };
const ENTRY = { nameBytes: 64, type: 66, left: 68, right: 72, child: 76, bytes: 128 };
const ROOT_TYPE = 5;
// The header lists this many sectors of the allocation table (FAT). A chain of index sectors lists the rest.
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
  // A file saved for both PowerPoint 95 and 97 is read as the newer.
  [/^PP97_DUALSTORAGE$/i, 'application/vnd.ms-powerpoint'],
  [/^(PP40|PersistentStorage Directory)$/i, 'application/x-early-powerpoint'],
  [/^PowerPoint Document$/i, 'application/vnd.ms-powerpoint'],
  [/^VisioDocument$/i, 'application/vnd.visio'],
  [/^Quill$/i, 'application/vnd.ms-publisher'],
  [/^(Props(9|12|14)| {3}1\d{1,2})$/, 'application/vnd.ms-project'],
  [/^(MatOST|MN0)$/i, 'application/vnd.ms-works'],
  [/^WksSSWorkBook$/i, 'application/vnd.ms-works.spreadsheet'],
  [/^StarWriterDocument$/i, 'application/vnd.stardivision.writer'],
  [/^StarCalcDocument$/i, 'application/vnd.stardivision.calc'],
  [/^StarDrawDocument3?$/i, 'application/vnd.stardivision.draw'],
  [/^PerfectOffice_MAIN$/i, 'application/vnd.wordperfect'],
  [/^.HwpSummaryInformation$/i, 'application/x-hwp'],
  // Windows Installer starts the name of each of its tables with this character.
  [/^\u4840/, 'application/x-msi'],
];

async function readDirectory(read: ReadAt): Promise<Buffer> {
  const header = await read(0, HEADER.bytes);
  const sectorBytes = header.readUInt16LE(HEADER.sectorShift) === 12 ? 4096 : 512;
  const numbersPerSector = sectorBytes / 4;
  const startOf = (sector: number): number => (sector + 1) * sectorBytes;
  const numberIn = async (sector: number, index: number): Promise<number> =>
    (await read(startOf(sector) + 4 * index, 4)).readUInt32LE();
  let steps = 0;

  const fatSector = async (index: number): Promise<number> => {
    if (index < HEADER_FAT_SECTORS) return header.readUInt32LE(HEADER.fatSectors + 4 * index);
    // The last number in an index sector leads to the next one.
    const last = numbersPerSector - 1;
    let sector = header.readUInt32LE(HEADER.firstIndexSector);
    let rest = index - HEADER_FAT_SECTORS;
    while (rest >= last && steps < MAX_STEPS) {
      sector = await numberIn(sector, last);
      rest -= last;
      steps++;
    }
    return numberIn(sector, rest);
  };

  const sectors = new Map<number, Buffer>();
  let sector = header.readUInt32LE(HEADER.firstDirectorySector);
  while (sector < FIRST_MARK && !sectors.has(sector) && steps < MAX_STEPS) {
    sectors.set(sector, await read(startOf(sector), sectorBytes));
    sector = await numberIn(await fatSector(Math.floor(sector / numbersPerSector)), sector % numbersPerSector);
    steps++;
  }
  return Buffer.concat([...sectors.values()]);
}

/** Only the top level counts: a letter may hold a workbook, and a mail either. */
function readTopLevel(directory: Buffer): { names: string[]; isWhole: boolean } {
  const names: string[] = [];
  let isWhole = directory[ENTRY.type] === ROOT_TYPE;
  const indices = new Set([directory.readUInt32LE(ENTRY.child)]);
  for (const index of indices) {
    if (index >= FIRST_MARK) continue;
    const entry = directory.subarray(index * ENTRY.bytes, (index + 1) * ENTRY.bytes);
    if (entry.length < ENTRY.bytes) {
      isWhole = false;
      continue;
    }
    const [name = ''] = entry.toString('utf16le', 0, ENTRY.nameBytes).split('\0', 1);
    if (name === '') isWhole = false;
    names.push(name);
    indices.add(entry.readUInt32LE(ENTRY.left)).add(entry.readUInt32LE(ENTRY.right));
  }
  return { names, isWhole: isWhole && names.length > 0 };
}

/** Undefined where the directory is damaged, and what is left of it says nothing. */
export async function compoundFileType(read: ReadAt): Promise<string | undefined> {
  const { names, isWhole } = readTopLevel(await readDirectory(read));
  const known = BY_STREAM.find(([stream]) => names.some((name) => stream.test(name)))?.[1];
  return known ?? (isWhole ? COMPOUND_FILE : undefined);
}
